// Evaluation of a function at many points of one tetrahedron at once. A block is an element that is
// refined a few times: enough points to fill vector loops, and few enough to stay in cache.
#pragma once

#include "function/function.h"
#include "geometry/map.h"
#include "mesh/lattice.h"

enum { BLOCK_LEVEL = 3, BLOCK_NODE_COUNT = 165, BLOCK_ELEMENT_COUNT = 512 };

typedef enum { BLOCK_NODES, BLOCK_GAUSS_POINTS, BLOCK_CENTROIDS } BlockPointKind;

typedef struct {
    int count;            // nodes in lattice order; the others by element, in hierarchical order
    double *reference[3]; // lattice coordinates divided by n
    double *position[3];  // as last placed
    double *values;       // as last evaluated
    int region;
} BlockPoints;

BlockPoints *block_points_create(BlockPointKind kind, int level);
void block_points_destroy(BlockPoints *points);
DEFINE_OWNED(block_points, BlockPoints)

// `block` is straight, in the macro of that map.
void block_points_place(BlockPoints *points, const Map *map, const Tetrahedron *block, int region);
// Returns `points->values`.
const double *block_points_evaluate(BlockPoints *points, Function *function);
Vec3 block_points_position(const BlockPoints *points, int index);
