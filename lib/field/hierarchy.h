// The layouts of all levels. A level with little work moves to fewer ranks, and one that is too
// coarse for its patches to larger ones:
//
//     level 5    64 ranks, depth 1
//     level 4    64 ranks, depth 1
//     level 3    64 ranks, depth 1  ->  8 ranks, depth 1
//     level 2                           8 ranks, depth 1  ->  1 rank, depth 0
//     level 1                                                 1 rank, depth 0
//
// A residual is restricted where it is, and then gathered. So such a level has two layouts.
#pragma once

#include "field/layout.h"

// How a level is cut and dealt.
typedef struct {
    int depth, ranks;
} TierShape;

typedef struct {
    int finest, coarsest;
    Tiers *tiers;
    Domain *domains[MAX_LEVEL + 1];
    Layout *layouts[MAX_LEVEL + 1];    // where a level is worked on
    Layout *restricted[MAX_LEVEL + 1]; // the level on the domain of the next finer; often the same
} Hierarchy;

// Collective. `variation` is as for partition_cost(). On failure the caller still destroys it.
Status hierarchy_create(const Mesh *mesh, const uint64_t *variation, int finest, int coarsest,
                        const TierShape shapes[], Hierarchy **hierarchy);
void hierarchy_destroy(Hierarchy *hierarchy);
DEFINE_OWNED(hierarchy, Hierarchy)

// Of so many ranks, how many should work on so many nodes.
int hierarchy_ranks_for(double nodes, int ranks);
