// What the boundary conditions prescribe at the nodes of one level.
//
// Where boundaries meet, a prescribed velocity beats free-slip, and the later of two velocities
// wins. Two free-slip planes leave the direction of their edge, and three leave nothing.
#pragma once

#include "boundary/boundary.h"
#include "field/field.h"

enum { FIXED = 3 };

typedef struct {
    int count;      // of directions held: 0 to FIXED
    Vec3 normal[2]; // those directions, orthonormal, unless all are
    int condition;  // the one that gives the velocity, or NO_CONDITION
} Constraint;

typedef struct {
    int copy, constraint;
} SlipCopy;

typedef struct {
    const Layout *layout;           // borrowed
    LIST(Constraint) kinds;         // the first holds nothing
    int (*of_entity)[ENTITY_COUNT]; // per patch: an index into `kinds`
    LIST(int) fixed;                // copies
    LIST(SlipCopy) slip;
} Constraints;

Constraints *constraints_create(const Layout *layout, const Boundary *boundary);
// For a Laplacian on the pressure, which an open boundary holds at zero.
Constraints *constraints_create_for_pressure(const Layout *layout, const Boundary *boundary);
void constraints_destroy(Constraints *constraints);
DEFINE_OWNED(constraints, Constraints)

const Constraint *constraints_at(const Constraints *constraints, int patch, LatticePoint p);
// The part of a vector that is free.
Vec3 constraint_project(const Constraint *constraint, Vec3 v);

// Removes the held components from a field in any form.
void constraints_apply(const Constraints *constraints, Field field);
// The same for a field that is already zero at the fixed nodes. `constraints` may be NULL.
void constraints_apply_slip(const Constraints *constraints, Field field);
// Makes a diagonal scaling commute with the constraints: zero at fixed nodes, and the same in all
// directions at free-slip nodes.
void constraints_adapt_scaling(const Constraints *constraints, Field scaling);
