// What the boundary conditions prescribe at the nodes of one level.
//
// Where boundaries meet, a prescribed velocity beats a wall that holds only u . n, and the later of
// two velocities wins. Two such walls leave the direction of their edge, and three leave nothing.
// If they lie in one plane, a normal velocity beats free-slip, and again the later wins.
#pragma once

#include "boundary/boundary.h"
#include "field/field.h"

enum { FIXED = 3 };

// A plane that holds u . n.
typedef struct {
    Vec3 normal; // outwards
    int condition;
} Wall;

typedef struct {
    int count;         // of directions held: 0 to FIXED
    Vec3 normal[2];    // those directions, orthonormal, unless all are
    int condition;     // the one that gives the whole velocity, or NO_CONDITION
    Wall walls[FIXED]; // without that: one for each direction
} Constraint;

typedef struct {
    int copy, constraint;
} SlipCopy;

// One direction that is held at such a copy. The solver passes over these many times an iteration.
typedef struct {
    int copy;
    Vec3 normal;
} Hold;

typedef struct {
    const Layout *layout;           // borrowed
    LIST(Constraint) kinds;         // the first holds nothing
    int (*of_entity)[ENTITY_COUNT]; // per patch: an index into `kinds`
    int *of_copy;                   // the same with curved walls, where each node has its own
    bool turn;           // on any rank: whether the free directions change from node to node
    LIST(int) fixed;     // copies
    LIST(SlipCopy) slip; // ascending
    LIST(Hold) holds;    // likewise
} Constraints;

Constraints *constraints_create(const Layout *layout, const Boundary *boundary);
// For a Laplacian on the pressure, which an open boundary holds at zero.
Constraints *constraints_create_for_pressure(const Layout *layout, const Boundary *boundary);
void constraints_destroy(Constraints *constraints);
DEFINE_OWNED(constraints, Constraints)

const Constraint *constraints_at(const Constraints *constraints, int patch, LatticePoint p);
// The part of a vector that is free.
Vec3 constraint_project(const Constraint *constraint, Vec3 v);
// The vector without a free part that crosses each of the walls at its speed.
Vec3 constraint_velocity(const Constraint *constraint, const double speeds[FIXED]);

// Removes the held components from a field in any form.
void constraints_apply(const Constraints *constraints, Field field);
// The same for a field that is already zero at the fixed nodes. `constraints` may be NULL.
void constraints_apply_slip(const Constraints *constraints, Field field);
void constraints_apply_slip_batch(const Constraints *constraints, int batch, Array velocity);
// Makes a diagonal scaling commute with the constraints: zero at fixed nodes, and the same in all
// directions at free-slip nodes.
void constraints_adapt_scaling(const Constraints *constraints, Field scaling);
