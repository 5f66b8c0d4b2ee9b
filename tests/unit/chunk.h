// Meshes whose top is not level.
#pragma once

#include "mesh/mesh.h"

// The point at a longitude and a latitude in degrees.
Vec3 geographic_point(double longitude, double latitude, double radius);

// A spherical chunk of 4 x 4 x 2 cells, between two corners that are given as longitude, latitude
// and radius. Its top rises by `relief` from the west to the east.
Mesh *chunk_mesh(Vec3 low, Vec3 high, double relief);
