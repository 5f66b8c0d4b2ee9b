// The normals of a quadratic mesh's boundary.
//
// Quadratic faces meet at slight angles even where they stand for a smooth wall, and a flow that
// had to follow both would lock. So the faces of such a wall share one normal at each vertex and
// edge, and interpolate it between those. At a real edge, each side keeps its own.
#pragma once

#include "geometry/map.h"

// Sets the curvature's `walls` and `wall_of_side`, once its bulges are known.
void wall_normals_create(Mesh *mesh);
// For a face that is among those walls.
Vec3 wall_normals_at(const Map *map, int face, Vec3 position);
Vec3 wall_normals_for_slip(const Map *map, int face, Vec3 position);
