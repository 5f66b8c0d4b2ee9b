// Points that lie on the true wall, but not quite on the mesh's side that stands for it.
//
// A quadratic face meets a sphere or a cone only at its nodes, and rounded coordinates move even
// those.
#pragma once

#include "mesh/mesh.h"

// How far the true wall may lie from a side, which is 4 * macro + face.
double side_uncertainty(const Mesh *mesh, int side);

// Finds the point of a side that is nearest to a position, by its barycentric coordinates in the
// straight macro. Returns the distance. Both are good only for a position close to the side.
double side_project(const Mesh *mesh, int side, Vec3 position, double barycentric[4]);
