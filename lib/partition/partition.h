// Dealing the shards of a mesh so that each rank's lie together, with METIS.
#pragma once

#include "partition/shards.h"

// The kernels that a shard needs, from the cheapest on.
typedef enum { COST_UNIFORM, COST_VARYING, COST_CURVED, COST_COUNT } Cost;

// In a macro's map of variation, bit e is set if the viscosity varies in its grandchild e. This
// tells whether it may vary in another descendant.
bool partition_varies(uint64_t variation, int depth, int index);
// `variation` has a map for every macro. With NULL the viscosity varies everywhere.
Cost partition_cost(const Mesh *mesh, const uint64_t *variation, int depth, int number);

// Collective. Deals to a team of ranks, which get equal shares of each cost if they get many
// blocks. Some get nothing if there are too few shards.
Status partition_mesh(const Mesh *mesh, const uint64_t *variation, int depth, int team,
                      Shards **shards);
