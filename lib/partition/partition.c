#include "partition/partition.h"

#include "base/parallel.h"
#include "base/simd.h"
#include "geometry/map.h"
#include "partition/rebalance.h"
#include "partition/refine.h"

#include <metis.h>

enum {
    MOST_BLOCKS = 1 << 16, // unless there are more macros
    SMALLEST_GROUP = 4,    // of blocks; METIS leaves smaller ones empty
    WELL_BALANCED = 32,    // blocks per rank, so that one more does not matter
};

bool partition_varies(uint64_t variation, int depth, int index)
{
    if (depth == 0)
        return variation != 0;
    if (depth == 1)
        return variation >> (CHILDREN * index) & 0xff;
    return variation >> (index >> (3 * (depth - 2))) & 1;
}

Cost partition_cost(const Mesh *mesh, const uint64_t *variation, int depth, int number)
{
    const int macro = number >> (3 * depth), index = (int)(number % descendant_count(depth));
    if (mesh_macro_is_curved(mesh, macro))
        return COST_CURVED;
    return !variation || partition_varies(variation[macro], depth, index) ? COST_VARYING
                                                                          : COST_UNIFORM;
}

// Gives each cost its constraint, and returns their number. Less than a batch per group is not
// worth a longer boundary, so such a cost shares the first.
static int assign_constraints(const Cost *costs, int count, int groups,
                              int constraint_of[COST_COUNT])
{
    int counts[COST_COUNT] = {0}, constraints = 0;
    for (int block = 0; block < count; block++)
        counts[costs[block]]++;
    for (Cost cost = 0; cost < COST_COUNT; cost++)
        constraint_of[cost] = counts[cost] >= LANES * groups ? constraints++ : 0;
    return MAX(constraints, 1);
}

static Status call_metis(const Mesh *mesh, const Cost *costs, int groups, int *group_of)
{
    int constraint_of[COST_COUNT];
    idx_t count = mesh->macro_count, parts = groups;
    idx_t constraints = assign_constraints(costs, mesh->macro_count, groups, constraint_of);

    SCOPED idx_t *start = NEW(idx_t, count + 1), *adjacent = NEW(idx_t, 4 * count);
    SCOPED idx_t *weights = NEW(idx_t, constraints * count), *part = NEW(idx_t, count);
    for (int m = 0; m < count; m++) {
        start[m + 1] = start[m];
        for (int f = 0; f < 4; f++)
            if (mesh->neighbours[m][f] != NO_NEIGHBOUR)
                adjacent[start[m + 1]++] = mesh->neighbours[m][f] / 4;
        weights[constraints * m + constraint_of[costs[m]]] = 1;
    }
    // Recursive bisection balances more exactly than the k-way method.
    idx_t options[METIS_NOPTIONS], cut = 0;
    METIS_SetDefaultOptions(options);
    options[METIS_OPTION_UFACTOR] = 1;
    const int result =
        METIS_PartGraphRecursive(&count, &constraints, start, adjacent, weights, NULL, NULL, &parts,
                                 NULL, NULL, options, &cut, part);
    REQUIRE(result == METIS_OK, "METIS failed to partition the mesh (code %d)", result);
    for (int m = 0; m < count; m++)
        group_of[m] = (int)part[m];
    return STATUS_OK;
}

static Status group_blocks(const Shards *how, const uint64_t *variation, int groups, int *group_of)
{
    OWNED(mesh) Mesh *blocks = NULL;
    TRY(mesh_refine(how->mesh, how->block_depth, &blocks));
    SCOPED Cost *costs = NEW(Cost, blocks->macro_count);
    for (int block = 0; block < blocks->macro_count; block++)
        costs[block] = partition_cost(how->mesh, variation, how->block_depth, block);
    TRY(call_metis(blocks, costs, groups, group_of));
    const int batches = (blocks->macro_count - 1) / groups / LANES + 1;
    if (groups == how->team && how->block_depth == how->depth)
        rebalance(blocks, groups, batches * LANES, group_of);
    return STATUS_OK;
}

// Bisection numbers the groups so that those near in number are mostly near in space.
static int *queue_groups(const int *group_of, int count, int groups)
{
    SCOPED int *next = NEW(int, groups + 1);
    for (int block = 0; block < count; block++)
        next[group_of[block] + 1]++;
    for (int group = 0; group < groups; group++)
        next[group + 1] += next[group];
    int *turns = NEW(int, count);
    for (int block = 0; block < count; block++)
        turns[block] = next[group_of[block]]++;
    return turns;
}

Status partition_mesh(const Mesh *mesh, const uint64_t *variation, int depth, int team,
                      Shards **shards)
{
    Shards how = {mesh, depth, .team = team};
    int count = mesh->macro_count;
    for (; how.block_depth < depth && count <= MOST_BLOCKS / CHILDREN; how.block_depth++)
        count *= CHILDREN;
    const int groups = MIN(team, count / SMALLEST_GROUP);
    if (groups > 1) {
        SCOPED int *group_of = NEW(int, count);
        TRY(status_agree(parallel_rank() == 0 ? group_blocks(&how, variation, groups, group_of)
                                              : STATUS_OK));
        parallel_broadcast(group_of, (size_t)count * sizeof *group_of);
        if (groups == team && (how.block_depth == depth || count / team >= WELL_BALANCED))
            how.members = TAKE(group_of);
        else
            how.turns = queue_groups(group_of, count, groups);
    }
    *shards = shards_deal(how);
    return STATUS_OK;
}
