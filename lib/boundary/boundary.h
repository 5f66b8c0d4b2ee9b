// Which condition holds on each boundary face of the macro mesh.
//
// The kind says which components of the velocity are held. The functions give values to those, or
// to the traction, and without them all is zero:
//
//     kind        holds    without functions       with them
//     VELOCITY    u        no-slip                 three: u
//     FREE_SLIP   u . n    free-slip               one: u . n
//     OPEN        nothing  free, or lithostatic    three: the traction
#pragma once

#include "function/function.h"
#include "mesh/mesh.h"

typedef enum { BOUNDARY_VELOCITY, BOUNDARY_FREE_SLIP, BOUNDARY_OPEN } BoundaryKind;

enum { ALL_BOUNDARIES = WHOLE_BOUNDARY, NO_CONDITION = -1 };

typedef struct {
    int tag; // or ALL_BOUNDARIES
    BoundaryKind kind;
    Function *given[3]; // borrowed
    bool lithostatic;   // the traction is that of the hydrostatic background
} BoundaryCondition;

typedef struct Symmetry Symmetry;

typedef struct {
    const Mesh *mesh; // borrowed
    int condition_count;
    BoundaryCondition *conditions; // no-slip on all, and then the user's
    int *of_side;                  // per 4 * macro + face: the last that applies, or NO_CONDITION
    // Where the flat walls that hold u . n are uneven: per side, the place of its plane's unit
    // normal. Otherwise both are NULL. See planes.h.
    int *plane_of_side;
    Vec3 *plane_normals;
    // With curved walls, for each piece that hangs together through faces; see symmetry.h.
    Symmetry *symmetries;
    int *piece_of_macro;
} Boundary;

// Refuses to hold u . n on flat facets that stand for a curved surface: that would lock every edge.
Status boundary_create(const Mesh *mesh, const BoundaryCondition *conditions, int count,
                       Boundary **boundary);
void boundary_destroy(Boundary *boundary);
DEFINE_OWNED(boundary, Boundary)

// The condition on a side, or NULL inside the mesh.
const BoundaryCondition *boundary_condition(const Boundary *boundary, int side);
// Whether any face is open, or lithostatic in particular.
bool boundary_is_open(const Boundary *boundary);
bool boundary_is_lithostatic(const Boundary *boundary);
// The centroid of a side.
Vec3 boundary_centre(const Boundary *boundary, int side);
// The outward normal of a straight side, as long as its area.
Vec3 boundary_area(const Boundary *boundary, int side);
// The outward unit normal of the true surface, at a position on a side.
Vec3 boundary_normal(const Boundary *boundary, int side, Vec3 position);
// Whether a side holds u . n, for a normal that varies over it.
bool boundary_turns(const Boundary *boundary, int side);

// Whether a condition holds the velocity, or its normal part.
bool boundary_holds(const BoundaryCondition *condition);
// Whether a condition prescribes a velocity other than zero.
bool boundary_moves(const BoundaryCondition *condition);
// Whether any does.
bool boundary_velocity_given(const Boundary *boundary);
// The velocity or the traction that a condition gives at a point with this unit normal.
Vec3 boundary_given(const BoundaryCondition *condition, Vec3 point, Vec3 normal);
// The same for a velocity, which is refused unless it is finite.
Status boundary_velocity(const BoundaryCondition *condition, Vec3 point, Vec3 normal,
                         Vec3 *velocity);
