// A view of ElementValues whose cells are the leaves of the refinement trees, so it is fine only
// where the values vary.
#pragma once

#include "formats/stage/leaf_cursor.h"
#include "formats/stage/view.h"

typedef struct {
    const char *name;            // of the cell table
    const ElementValues *values; // on mesh_share()
    Blend blend;
    const bool *marked; // per slot, shown as "marked"; or NULL
    // The trees are cut off here. If it is negative, at the deepest level that keeps the view
    // small.
    int level;
} TreeView;

// Collective.
void view_trees(Writer *writer, const Mesh *mesh, TreeView view);
