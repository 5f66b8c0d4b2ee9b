// Which condition holds on each boundary face of the macro mesh.
#pragma once

#include "function/function.h"
#include "mesh/mesh.h"

typedef enum { BOUNDARY_VELOCITY, BOUNDARY_FREE_SLIP, BOUNDARY_OPEN } BoundaryKind;

enum { ALL_BOUNDARIES = -1, NO_CONDITION = -1 };

typedef struct {
    int tag; // or ALL_BOUNDARIES
    BoundaryKind kind;
    Function *velocity[3]; // borrowed; NULL for no-slip
} BoundaryCondition;

typedef struct {
    const Mesh *mesh; // borrowed
    int condition_count;
    BoundaryCondition *conditions; // no-slip on all, and then the user's
    int *of_side;                  // per 4 * macro + face: the last that applies, or NO_CONDITION
} Boundary;

// Refuses free-slip on a curved surface: on flat facets it would hold every edge still.
Status boundary_create(const Mesh *mesh, const BoundaryCondition *conditions, int count,
                       Boundary **boundary);
void boundary_destroy(Boundary *boundary);
DEFINE_OWNED(boundary, Boundary)

// The condition on a side, or NULL inside the mesh.
const BoundaryCondition *boundary_condition(const Boundary *boundary, int side);
// Whether any face is open.
bool boundary_is_open(const Boundary *boundary);
// The outward normal of a side, as long as its area.
Vec3 boundary_area(const Boundary *boundary, int side);
// Whether two normals are parallel, within what the digits of a mesh file allow.
bool boundary_same_plane(Vec3 a, Vec3 b);
