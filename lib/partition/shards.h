// The mesh cut into shards, and dealt to ranks. A shard is an element `depth` refinements below a
// macro, and has the number 8^depth * macro + its index in the macro.
//
// No rank lists all shards. It has its own, and can work out who has any other from a table of
// blocks, which are the macros or up to 65,536 of their descendants.
#pragma once

#include "mesh/lattice.h"
#include "mesh/mesh.h"

typedef struct {
    const Mesh *mesh; // borrowed
    int depth;
    int count, *numbers; // this rank's, ascending; data "on the shards" has a slot for each

    // The blocks stand in a queue, and the members of a team take equal lengths of it. But if there
    // are `members`, each takes whole blocks.
    int team; // see parallel_team_rank()
    int block_depth;
    int *turns;   // per block: its place in the queue; NULL for the order of their numbers
    int *members; // per block, or NULL
} Shards;

// Dealt in order to all ranks. With `depth` 0 these are macros.
Shards *shards_in_order(const Mesh *mesh, int depth);
// Lists this rank's shards, from all else. It takes over the tables.
Shards *shards_deal(Shards how);
// The ancestors of this rank's shards. Ranks may share those, so they have no holder.
Shards *shards_above(const Shards *shards, int depth);
void shards_destroy(Shards *shards);
DEFINE_OWNED(shards, Shards)

// The rank that has a shard.
int shards_holder(const Shards *shards, int number);
// A shard's slot, or -1 if this rank lacks it.
int shards_find(const Shards *shards, int number);

static inline int shards_macro(const Shards *shards, int slot)
{
    return shards->numbers[slot] >> (3 * shards->depth);
}

// Within its macro.
static inline int shards_index(const Shards *shards, int slot)
{
    return (int)(shards->numbers[slot] % descendant_count(shards->depth));
}

// Straight; see map.h.
Tetrahedron shards_shape(const Shards *shards, int slot);

// The shards that each level of a problem is held on. A level is never above its shards' depth, and
// coarser levels have shards as large or larger. Levels may share their shards, and the lowest may
// have none.
typedef struct {
    int level; // the finest
    Shards *shards[MAX_LEVEL + 1];
} Tiers;

// All levels in order, as the files have them, in shards that are small enough for every rank to
// get some. A shard keeps at least `least_height` refinements.
Tiers *tiers_in_order(const Mesh *mesh, int level, int least_height);
void tiers_destroy(Tiers *tiers);
DEFINE_OWNED(tiers, Tiers)

static inline const Shards *tiers_finest(const Tiers *tiers)
{
    return tiers->shards[tiers->level];
}
