#include "field/sample.h"

#include "base/parallel.h"

// The least barycentric coordinate: negative outside.
static double depth_in(const Tetrahedron *shape, Vec3 point, double barycentric[4])
{
    tetrahedron_barycentric(shape, point, barycentric);
    return fmin(fmin(barycentric[0], barycentric[1]), fmin(barycentric[2], barycentric[3]));
}

int sample_locate(const Mesh *mesh, Vec3 point)
{
    int found = -1;
    double deepest = -1e-8, barycentric[4];
    for (int m = 0; m < mesh->macro_count; m++) {
        const Tetrahedron macro = mesh_macro(mesh, m);
        const double depth = depth_in(&macro, point, barycentric);
        if (depth > deepest) {
            deepest = depth;
            found = m;
        }
    }
    return found;
}

// Every rank descends to the same patch, so exactly one has it.
static int locate_patch(const Domain *domain, int macro, Vec3 point, double barycentric[4])
{
    Tetrahedron shape = mesh_macro(domain->mesh, macro);
    int number = macro;
    for (int d = 0; d < domain->depth; d++) {
        int best = 0;
        double deepest = -INFINITY;
        for (int c = 0; c < CHILDREN; c++) {
            const Tetrahedron child = tetrahedron_child(&shape, c);
            const double depth = depth_in(&child, point, barycentric);
            best = depth > deepest ? c : best;
            deepest = fmax(deepest, depth);
        }
        shape = tetrahedron_child(&shape, best);
        number = CHILDREN * number + best;
    }
    tetrahedron_barycentric(&shape, point, barycentric);
    return number;
}

void sample_at(Field field, int macro, Vec3 point, double *values)
{
    const Layout *layout = field.layout;
    double barycentric[4], weights[4];
    const int number = locate_patch(layout->domain, macro, point, barycentric);
    LatticePoint nodes[4];
    lattice_interpolation(layout->patch_level, barycentric, nodes, weights);
    for (int c = 0; c < field.components; c++) {
        values[c] = 0;
        for (int patch = 0; patch < layout->domain->patch_count; patch++)
            for (int v = 0; v < 4 && layout->domain->patches[patch].number == number; v++)
                values[c] += weights[v] * field_get(field, layout_copy(layout, patch, nodes[v]), c);
    }
    parallel_reduce(values, field.components, MPI_DOUBLE, MPI_SUM);
}

static LatticeElement patch_in_macro(const Domain *domain, int number)
{
    return lattice_element(domain->depth, number % descendant_count(domain->depth));
}

// A patch travels as its number followed by its values.
static void route_field(Field field, double *by_macros)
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
        const LatticeElement patch = patch_in_macro(domain, number);
        const int64_t origin =
            ((number >> (3 * domain->depth)) - first_macro) * lattice_node_count(layout->level);
        for (LatticePoint p = {0}; p.i <= layout->n; lattice_advance(&p)) {
            const int64_t node =
                origin + lattice_index(lattice_embed(&patch, layout->patch_level, p));
            for (int c = 0; c < field.components; c++)
                by_macros[node * field.components + c] = *next++;
        }
    }
}

MacroSolution *sample_to_macros(Field velocity, Field pressure)
{
    OWNED_SET MacroSet share = mesh_share(velocity.layout->domain->mesh);
    MacroSolution *solution = macro_solution_create(velocity.layout->level, share.count);
    route_field(velocity, (double *)solution->velocity);
    route_field(pressure, solution->pressure);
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
        const LatticeElement element = patch_in_macro(domain, domain->patches[patch].number);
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
