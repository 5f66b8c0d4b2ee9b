// A box of grid cells, each cut into six tetrahedra around its main diagonal.
#pragma once

#include "mesh/mesh.h"

// The box reaches from the origin to `size`. Its boundaries 1 to 6 are named left, right (x),
// front, back (y), bottom and top (z).
Status box_create(const int cells[3], Vec3 size, Mesh **box);
