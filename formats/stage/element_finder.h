// Finds the elements of a level quickly if they are asked for in order. A table of all of them
// would be larger than the solution, so this holds those of one tile, a coarser element.
#pragma once

#include "base/memory.h"
#include "mesh/lattice.h"

typedef struct {
    int level, tile_level;
    LatticeElement *within_tile;
    int64_t tile_index;
    LatticeElement tile;
} ElementFinder;

static inline ElementFinder finder_create(int level)
{
    const int tile_level = MIN(level, 3);
    return (ElementFinder){level, tile_level, lattice_elements(tile_level), .tile_index = -1};
}

static inline void finder_release(ElementFinder *finder)
{
    memory_free(finder->within_tile);
}

static inline LatticeElement finder_element(ElementFinder *finder, int64_t index)
{
    const int64_t tile_index = index >> (3 * finder->tile_level);
    if (tile_index != finder->tile_index)
        finder->tile = lattice_element(finder->level - finder->tile_level, tile_index);
    finder->tile_index = tile_index;
    LatticeElement element =
        finder->within_tile[index - tile_index * descendant_count(finder->tile_level)];
    for (int v = 0; v < 4; v++)
        element.node[v] = lattice_embed(&finder->tile, finder->tile_level, element.node[v]);
    return element;
}
