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

// A patch travels as its number followed by its values.
static void route_field(Field field, bool additive, double *by_macros)
{
    const Layout *layout = field.layout;
    const Domain *domain = layout->domain;
    const size_t length = 1 + (size_t)layout->node_count * field.components;
    SCOPED double *out = NEW(double, domain->patch_count *length);
    SCOPED int *destinations = NEW(int, domain->patch_count);
    for (int patch = 0; patch < domain->patch_count; patch++) {
        destinations[patch] =
            parallel_share_holder(domain->mesh->macro_count, domain->patches[patch].macro);
        double *next = out + patch * length;
        *next++ = domain->patches[patch].number;
        const int origin = layout_copy(layout, patch, (LatticePoint){0});
        for (int node = 0; node < layout->node_count; node++)
            for (int c = 0; c < field.components; c++)
                *next++ = field_get(field, origin + LANES * node, c);
    }
    size_t count = 0;
    SCOPED double *in = parallel_route(out, destinations, (size_t)domain->patch_count,
                                       length * sizeof(double), &count);

    const int64_t first_macro = parallel_share_start(domain->mesh->macro_count, parallel_rank());
    for (const double *next = in; next < in + count * length;) {
        const int number = (int)*next++;
        const LatticeElement patch = domain_patch_in_macro(domain, number);
        const int64_t origin =
            ((number >> (3 * domain->depth)) - first_macro) * lattice_node_count(layout->level);
        for (LatticePoint p = {0}; p.i <= layout->n; lattice_advance(&p)) {
            const int64_t node =
                origin + lattice_index(lattice_embed(&patch, layout->patch_level, p));
            double *values = by_macros + node * field.components;
            for (int c = 0; c < field.components; c++, next++)
                values[c] = additive ? values[c] + *next : *next;
        }
    }
}

MacroSolution *sample_to_macros(Field velocity, Field pressure, Field mass)
{
    OWNED_SET MacroSet share = mesh_share(velocity.layout->domain->mesh);
    MacroSolution *solution = macro_solution_create(velocity.layout->level, share.count);
    route_field(velocity, false, (double *)solution->velocity);
    route_field(pressure, false, solution->pressure);
    if (mass.array.data) {
        solution->mass = NEW(double, (int64_t)share.count *lattice_node_count(solution->level));
        route_field(mass, true, solution->mass);
    }
    return solution;
}

static void interpolate_field(const double *by_macros, int level, Field field)
{
    const Layout *layout = field.layout;
    const Domain *domain = layout->domain;
    SCOPED int64_t *parts = domain_parts(domain);
    const double n = 1 << layout->level;
    array_zero(field.array);
    for (int patch = 0; patch < domain->patch_count; patch++) {
        const LatticeElement element = domain_patch_in_macro(domain, domain->patches[patch].number);
        const int64_t origin = (parts[patch] >> (3 * domain->depth)) * lattice_node_count(level);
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
                            by_macros[(origin + lattice_index(nodes[v])) * field.components + c]);
        }
    }
    field_make_consistent(field);
}

void sample_from_macros(const MacroSolution *solution, Field velocity, Field pressure)
{
    interpolate_field((const double *)solution->velocity, solution->level, velocity);
    interpolate_field(solution->pressure, solution->level - 1, pressure);
}
