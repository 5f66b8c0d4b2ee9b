#include "analysis/prober.h"

#include "base/parallel.h"
#include "base/sort.h"

struct Prober {
    const MacroSolution *solution;
    const ElementValues *viscosity;
    int first_macro;
    int *leaf_ends; // per leaf of the viscosity: its last element in the macro
};

Prober *prober_create(const Mesh *mesh, const MacroSolution *solution,
                      const ElementValues *viscosity)
{
    const int64_t *start = viscosity->start;
    int *ends = NEW(int, start[viscosity->slot_count]);
    for (int slot = 0; slot < viscosity->slot_count; slot++)
        for (int64_t leaf = start[slot], end = -1; leaf < start[slot + 1]; leaf++) {
            end += descendant_count(viscosity->height[leaf]);
            ends[leaf] = (int)end;
        }
    const Prober prober = {solution, viscosity,
                           (int)parallel_share_start(mesh->macro_count, parallel_rank()), ends};
    return memory_copy(&prober, 1, sizeof prober);
}

void prober_destroy(Prober *prober)
{
    if (prober)
        memory_free(prober->leaf_ends);
    memory_free(prober);
}

bool prober_has(const Prober *prober, int macro)
{
    const int slot = macro - prober->first_macro;
    return slot >= 0 && slot < prober->viscosity->slot_count;
}

double prober_viscosity(const Prober *prober, Location location)
{
    const int slot = location.macro - prober->first_macro;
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
    const MacroSolution *solution = prober->solution;
    const int slot = location.macro - prober->first_macro, level = solution->level;
    const Vec3 *velocity = solution->velocity + (int64_t)slot * lattice_node_count(level);
    const double *pressure = solution->pressure + (int64_t)slot * lattice_node_count(level - 1);
    LatticePoint fine[4], coarse[4];
    double fine_weights[4], coarse_weights[4];
    lattice_interpolation(level, location.barycentric, fine, fine_weights);
    lattice_interpolation(level - 1, location.barycentric, coarse, coarse_weights);

    Sample sample = {.viscosity = prober_viscosity(prober, location)};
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
    const WallNode *wall = macro_solution_wall(prober->solution, 4 * location.macro + face);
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
