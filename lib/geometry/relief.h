// Topography: the elevation of a triangulated surface, over the plane or over the unit sphere.
#pragma once

#include "mesh/tetrahedron.h"

#include <stdbool.h>

typedef struct Relief Relief;

// There must be a triangle, and none may be upright. Elevation is the radius if `spherical`, and
// otherwise z.
Relief *relief_create(const Triangle *triangles, int count, bool spherical);
void relief_destroy(Relief *relief);

// The elevation of the highest triangle on the vertical or the ray through a point, interpolated
// between its vertices. Beside the surface, it is that of the nearest edge.
double relief_above(Relief *relief, Vec3 point);
