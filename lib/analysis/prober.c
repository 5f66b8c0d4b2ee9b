#include "analysis/prober.h"

#include "base/sort.h"

struct Prober {
    const Shards *shards;
    const Solution *solution;
    const ElementValues *viscosity;
    int *leaf_ends; // per leaf of the viscosity: its last element in the shard
};

Prober *prober_create(const Shards *shards, const Solution *solution,
                      const ElementValues *viscosity)
{
    const int64_t *start = viscosity->start;
    int *ends = NEW(int, start[viscosity->slot_count]);
    for (int slot = 0; slot < viscosity->slot_count; slot++)
        for (int64_t leaf = start[slot], end = -1; leaf < start[slot + 1]; leaf++) {
            end += descendant_count(viscosity->height[leaf]);
            ends[leaf] = (int)end;
        }
    const Prober prober = {shards, solution, viscosity, ends};
    return memory_copy(&prober, 1, sizeof prober);
}

void prober_destroy(Prober *prober)
{
    if (prober)
        memory_free(prober->leaf_ends);
    memory_free(prober);
}

// Returns the slot of the shard, and leaves the coordinates within that.
static int enter_shard(const Prober *prober, Location *location)
{
    const int depth = prober->shards->depth;
    const int64_t index = locate_descendant(depth, location->barycentric);
    return shards_find(prober->shards, (int)(location->macro * descendant_count(depth) + index));
}

bool prober_has(const Prober *prober, Location location)
{
    return enter_shard(prober, &location) >= 0;
}

double prober_viscosity(const Prober *prober, Location location)
{
    const int slot = enter_shard(prober, &location);
    const ElementValues *viscosity = prober->viscosity;
    const int element = (int)locate_descendant(viscosity->level, location.barycentric);
    const int64_t first = viscosity->start[slot];
    const size_t before =
        sort_lower_bound(prober->leaf_ends + first, (size_t)element_values_leaves(viscosity, slot),
                         sizeof element, 1, &element);
    return viscosity->value[first + before];
}

Sample prober_at(const Prober *prober, Location location)
{
    const Solution *solution = prober->solution;
    Sample sample = {.viscosity = prober_viscosity(prober, location)};
    const int slot = enter_shard(prober, &location),
              level = solution->level - prober->shards->depth;
    const Vec3 *velocity = solution->velocity + (int64_t)slot * lattice_node_count(level);
    const double *pressure = solution->pressure + (int64_t)slot * lattice_node_count(level - 1);
    LatticePoint fine[4], coarse[4];
    double fine_weights[4], coarse_weights[4];
    lattice_interpolation(level, location.barycentric, fine, fine_weights);
    lattice_interpolation(level - 1, location.barycentric, coarse, coarse_weights);

    for (int v = 0; v < 4; v++) {
        sample.velocity =
            vec3_step(sample.velocity, fine_weights[v], velocity[lattice_index(fine[v])]);
        sample.pressure += coarse_weights[v] * pressure[lattice_index(coarse[v])];
    }
    return sample;
}

// Rounding may give a node off the face a little weight, which the others then share.
WallNode prober_on_wall(const Prober *prober, Location location, int face)
{
    const int level = prober->solution->level;
    const WallNode *wall = solution_wall(prober->solution, 4 * location.macro + face);
    LatticePoint nodes[4];
    double weights[4], total = 0;
    lattice_interpolation(level, location.barycentric, nodes, weights);
    WallNode sum = {0};
    for (int v = 0; v < 4; v++) {
        const int node = face_node_find(level, face, nodes[v]);
        if (node < 0 || weights[v] == 0)
            continue;
        sum.stress += weights[v] * wall[node].stress;
        sum.hydrostatic += weights[v] * wall[node].hydrostatic;
        sum.gravity += weights[v] * wall[node].gravity;
        total += weights[v];
    }
    return (WallNode){sum.stress / total, sum.hydrostatic / total, sum.gravity / total};
}
