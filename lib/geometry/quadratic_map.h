// The map of second-order tetrahedra; see map.h for most functions.
//
// An edge from vertex a to b has a *bulge*, from its straight midpoint to its true one. The
// straight point with the barycentric coordinates l moves by the sum of 4 l_a l_b bulge_ab. A macro
// whose edges are all straight is flat.
#pragma once

#include "geometry/map.h"

// Moves the middles that lie off their chords by no more than the mesh's precision onto them.
void quadratic_map_straighten(const Mesh *mesh, CurvedEdges edges);
// Curves a connected mesh whose vertices are in their final order. The edges may come in any order
// and repeat, and get sorted. Those that are straight are dropped; if all are, the mesh stays flat.
// Refuses a tangled macro, and an edge with two middles.
Status quadratic_map_create(Mesh *mesh, CurvedEdges edges);
Status quadratic_map_inherit(Mesh *fine, const Mesh *coarse, const int *parents,
                             const Vec3 *straight);

Vec3 quadratic_map_point(const Map *map, Vec3 straight);
Vec3 quadratic_map_invert(const Map *map, Vec3 position);
Hull quadratic_map_hull(const Map *map, const Tetrahedron *straight);
double quadratic_map_volume(const Mesh *mesh);
