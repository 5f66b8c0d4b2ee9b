// The tractions that walls are given, read as their author meant them.
//
// A user writes a pressure along the normal of the true surface. Flat, quadratic and rounded faces
// have that normal only roughly, and the difference would be a shear in proportion to the whole
// pressure. On a sphere around the origin the true normal is known. Elsewhere a traction counts as
// a pressure if it strays from the faces' normals only as their own errors would.
#pragma once

#include "boundary/boundary.h"

typedef struct IntendedTractions IntendedTractions;

// It borrows the boundary. With `as_is`, no traction is changed.
IntendedTractions *intended_tractions_create(const Boundary *boundary, bool as_is);
void intended_tractions_destroy(IntendedTractions *tractions);

typedef struct {
    Vec3 traction;
    Vec3 normal; // the unit normal along which a pressure would act
} IntendedTraction;

// At a point of a side that is given a traction.
IntendedTraction intended_traction(const IntendedTractions *tractions, int side, Vec3 point);
// In radians, the most by which a traction was turned to make it a pressure. NULL turned none.
double intended_tractions_turn(const IntendedTractions *tractions);
