#include "field/sample.h"

#include "base/parallel.h"

// Every rank descends to the same patch, so exactly one has it.
void sample_at(Field field, Location location, double *values)
{
    const Layout *layout = field.layout;
    const int depth = layout->domain->depth;
    const int64_t number =
        location.macro * descendant_count(depth) + locate_descendant(depth, location.barycentric);
    LatticePoint nodes[4];
    double weights[4];
    lattice_interpolation(layout->patch_level, location.barycentric, nodes, weights);
    for (int c = 0; c < field.components; c++) {
        values[c] = 0;
        for (int patch = 0; patch < layout->domain->patch_count; patch++)
            for (int v = 0; v < 4 && layout->domain->patches[patch].number == number; v++)
                values[c] += weights[v] * field_get(field, layout_copy(layout, patch, nodes[v]), c);
    }
    parallel_reduce(values, field.components, MPI_DOUBLE, MPI_SUM);
}

static void copy_out(Field field, double *by_shards)
{
    const Layout *layout = field.layout;
    for (int patch = 0; patch < layout->domain->patch_count; patch++) {
        const int origin = layout_copy(layout, patch, (LatticePoint){0});
        for (int node = 0; node < layout->node_count; node++)
            for (int c = 0; c < field.components; c++)
                *by_shards++ = field_get(field, origin + LANES * node, c);
    }
}

Solution *sample_to_shards(Field velocity, Field pressure, Field mass)
{
    const Layout *layout = velocity.layout;
    Solution *solution = solution_create(layout->domain->shards, layout->level);
    copy_out(velocity, (double *)solution->velocity);
    copy_out(pressure, solution->pressure);
    if (mass.array.data) {
        solution->mass = NEW(double, layout_copy_count(layout));
        copy_out(mass, solution->mass);
    }
    return solution;
}

// `level` counts from the shards.
static void interpolate_field(const double *by_shards, const Shards *shards, int level, Field field)
{
    const Layout *layout = field.layout;
    const Domain *domain = layout->domain;
    const int rise = domain->depth - shards->depth;
    const double n = layout->n << rise;
    array_zero(field.array);
    for (int patch = 0; patch < domain->patch_count; patch++) {
        const int number = domain->patches[patch].number;
        const LatticeElement element = lattice_element(rise, number % descendant_count(rise));
        const int64_t origin =
            (int64_t)shards_find(shards, number >> (3 * rise)) * lattice_node_count(level);
        for (LatticePoint p = {0}; p.i <= layout->n; lattice_advance(&p)) {
            if (!layout_owns(layout, patch, p))
                continue;
            const LatticePoint q = lattice_embed(&element, layout->patch_level, p);
            LatticePoint nodes[4];
            double weights[4];
            lattice_interpolation(
                level, (double[]){1 - q.i / n, (q.i - q.j) / n, (q.j - q.k) / n, q.k / n}, nodes,
                weights);
            for (int v = 0; v < 4; v++)
                for (int c = 0; c < field.components; c++)
                    field_add(
                        field, layout_copy(layout, patch, p), c,
                        weights[v] *
                            by_shards[(origin + lattice_index(nodes[v])) * field.components + c]);
        }
    }
    field_make_consistent(field);
}

void sample_from_shards(const Solution *solution, Field velocity, Field pressure)
{
    const int level = solution->level - solution->shards->depth;
    interpolate_field((const double *)solution->velocity, solution->shards, level, velocity);
    interpolate_field(solution->pressure, solution->shards, level - 1, pressure);
}
