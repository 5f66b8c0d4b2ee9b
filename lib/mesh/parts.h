// The mesh cut into parts, and dealt to ranks. A part is an element `depth` refinements below a
// macro, and has the number 8^depth * macro + its index in the macro.
//
// No rank lists all parts. It has its own, and can work out who has any other from a table of
// blocks, which are the macros or a few thousand of their descendants.
#pragma once

#include "mesh/lattice.h"
#include "mesh/mesh.h"

typedef struct {
    const Mesh *mesh; // borrowed
    int depth;
    int count, *numbers; // this rank's, ascending; data "on the parts" has a slot for each

    // The blocks stand in a queue, and the members of a team take equal lengths of it. But if there
    // are `members`, each takes whole blocks.
    int team; // see parallel_team_rank()
    int block_depth;
    int *turns;   // per block: its place in the queue; NULL for the order of their numbers
    int *members; // per block, or NULL
} Parts;

// Dealt in order to all ranks. With `depth` 0 these are macros.
Parts *parts_in_order(const Mesh *mesh, int depth);
// Lists this rank's parts, from all else. It takes over the tables.
Parts *parts_deal(Parts how);
// The ancestors of this rank's parts. Ranks may share those, so they have no holder.
Parts *parts_above(const Parts *parts, int depth);
void parts_destroy(Parts *parts);
DEFINE_OWNED(parts, Parts)

// The rank that has a part.
int parts_holder(const Parts *parts, int number);
// A part's slot, or -1 if this rank lacks it.
int parts_find(const Parts *parts, int number);

static inline int parts_macro(const Parts *parts, int slot)
{
    return parts->numbers[slot] >> (3 * parts->depth);
}

// Within its macro.
static inline int parts_index(const Parts *parts, int slot)
{
    return (int)(parts->numbers[slot] % descendant_count(parts->depth));
}

// Straight; see map.h.
Tetrahedron parts_shape(const Parts *parts, int slot);

// The parts that each level of a problem is held on. A level is never above its parts' depth, and
// coarser levels have parts as large or larger. Levels may share their parts, and the lowest may
// have none.
typedef struct {
    int level; // the finest
    Parts *parts[MAX_LEVEL + 1];
} Tiers;

// All levels in order, as the files have them, in parts that are small enough for every rank to get
// some. A part keeps at least `least_height` refinements.
Tiers *tiers_in_order(const Mesh *mesh, int level, int least_height);
void tiers_destroy(Tiers *tiers);
DEFINE_OWNED(tiers, Tiers)

static inline const Parts *tiers_finest(const Tiers *tiers)
{
    return tiers->parts[tiers->level];
}
