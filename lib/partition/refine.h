// Uniform refinement of a macro mesh.
#pragma once

#include "partition/shards.h"

// Macro 8^depth m + e of the result is element e of macro m. Tags and labels are not carried over.
Status mesh_refine(const Mesh *mesh, int depth, Mesh **refined);

// This rank's shards and all that touch them, as the macros of a mesh that is not yet connected. On
// all ranks, the numbers of its vertices are in the same order.
typedef struct {
    Mesh *mesh;
    int *numbers; // of the shards, ascending
} Surroundings;

Surroundings surroundings_create(const Shards *shards);
void surroundings_release(Surroundings *surroundings);
#define SCOPED_SURROUNDINGS __attribute__((cleanup(surroundings_release)))

// The side (4 * macro + face) of the unrefined mesh that holds a side of the refined one, or -1.
int mesh_refined_side(int side, int depth);

// How many nodes the mesh has after that many refinements.
double mesh_refined_node_count(const Mesh *mesh, int depth);
