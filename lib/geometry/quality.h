// The shape of a mesh's elements.
//
// Quality is the mean ratio, 12 (3 V)^(2/3) / (sum of squared edges): 1 for a regular tetrahedron,
// 0.756 for those of a cube, 0 for a flat one. However often a macro is refined, its descendants
// have at most three shapes, and the order of its vertices decides which (Bey 1995).
#pragma once

#include "mesh/mesh.h"

typedef struct {
    double worst, mean;                   // of the macros
    double worst_refined;                 // of their descendants
    double smallest_angle, largest_angle; // between two faces of a macro, in degrees
    double shortest_edge, longest_edge;
} MeshQuality;

MeshQuality mesh_quality(const Mesh *mesh);

// Puts each macro's vertices in the order whose worst descendant is best. Tagged faces and
// neighbours follow. The mesh must be connected; see mesh_connect().
void mesh_order_vertices(Mesh *mesh);
// The same, but not for the macros that are `kept`.
void mesh_order_vertices_except(Mesh *mesh, const bool *kept);

// Counts the vertices that lie on top of an earlier one, and gives the position of one of them.
// Macros do not connect through such vertices, so the mesh has a crack there.
int mesh_count_duplicate_vertices(const Mesh *mesh, Vec3 *example);
// Counts the groups of macros that hang together through faces, and numbers them in
// `piece_of_macro` unless that is NULL.
int mesh_count_pieces(const Mesh *mesh, int *piece_of_macro);

// From this stretch on, a solve takes several times as long as on cubes.
#define BAD_STRETCH 4.0

// How flat or long it is: the longest edge over the least height, as a multiple of that in a cube's
// tetrahedra.
double tetrahedron_stretch(const Tetrahedron *tetrahedron);
// Of the macros: a mean over the volume that leans towards the worst.
double quality_stretch(const Mesh *mesh);
