// A view of ElementValues whose cells are the leaves of the refinement trees, so it is fine only
// where the values vary.
#pragma once

#include "coefficient/element_values.h"
#include "formats/stage/view.h"
#include "partition/shards.h"

typedef struct {
    const char *name; // of the cell table
    const ElementValues *values;
    Blend blend;
    const bool *marked; // per macro, shown as "marked"; or NULL
    // The trees are cut off here. If it is negative, at the deepest level that keeps the view
    // small.
    int level;
} TreeView;

// Collective. The values are on shards in order.
void view_trees(Writer *writer, const Shards *shards, TreeView view);
