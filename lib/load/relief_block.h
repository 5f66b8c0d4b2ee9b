// A block of elements near the background's interfaces, and the search for relief in it.
//
// Where a density interface leaves the height at which the background has it, f' is a thin sheet.
// Gauss points would miss that sheet, so its elements take the column rule (column_rule.h).
#pragma once

#include "background/background.h"
#include "function/block.h"

enum { BLOCK_PRESSURE_ELEMENTS = BLOCK_ELEMENT_COUNT / CHILDREN, PRESSURE_ELEMENT_NODES = 10 };

typedef struct {
    const Force *force;           // borrowed
    const Background *background; // borrowed
    int node_count, pressure_element_count;
    // The nodes of each pressure element, in the order of a lattice of level 1.
    int element_nodes[BLOCK_PRESSURE_ELEMENTS][PRESSURE_ELEMENT_NODES];

    // The block at hand. The caller sets these:
    int macro, region;
    Vec3 position[BLOCK_NODE_COUNT];
    // And relief_block_search() these:
    double height[BLOCK_NODE_COUNT];
    Range element_heights[BLOCK_PRESSURE_ELEMENTS];
    bool has_relief[BLOCK_PRESSURE_ELEMENTS];
    Transitions transitions; // those with relief in the block
    double weakest_sheet;    // the least of the peak weights that f' has at those
} ReliefBlock;

// For blocks of this level, which is at least 1. The background must have a vertical.
ReliefBlock *relief_block_create(const Force *force, const Background *background, int level);
void relief_block_destroy(ReliefBlock *block);
DEFINE_OWNED(relief_block, ReliefBlock)

// Whether a block of a macro, within this hull, lies near enough to an interface to be searched.
bool relief_block_is_near(const ReliefBlock *block, int macro, const Hull *hull);
// Returns whether any pressure element has relief.
bool relief_block_search(ReliefBlock *block);

// The weight of f', at the given heights on the vertical lines through the given nodes. It is zero
// where the force is not finite, as it may be outside the mesh. A Sampler, of a ReliefBlock.
void relief_block_weigh(const void *context, int count, const int *nodes, const double *heights,
                        double *weights);
