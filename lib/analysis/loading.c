#include "analysis/loading.h"

#include "base/parallel.h"

// A node's mass is its weight over gravity. Returns false if gravity vanishes somewhere.
static bool weigh_patch(const Force *force, Field load, double unit, int patch, Field mass)
{
    const Layout *layout = load.layout;
    const size_t count = (size_t)layout->node_count;
    SCOPED double *numbers = NEW(double, 6 * count);
    double *const at[3] = {numbers, numbers + count, numbers + 2 * count};
    double *const gravity[3] = {numbers + 3 * count, numbers + 4 * count, numbers + 5 * count};
    for (LatticePoint p = {0}; p.i <= layout->n; lattice_advance(&p)) {
        const Vec3 position = layout_position(layout, patch, p);
        for (int c = 0; c < 3; c++)
            at[c][lattice_index(p)] = position.c[c];
    }
    const int region = layout->domain->mesh->regions[layout->domain->patches[patch].macro];
    force_evaluate(&(Force){NULL, {force->field[0], force->field[1], force->field[2]}},
                   &(Points){layout->node_count, at[0], at[1], at[2], region}, NULL, gravity);

    const int origin = layout_copy(layout, patch, (LatticePoint){0});
    for (int node = 0; node < layout->node_count; node++) {
        const Vec3 g = {{gravity[0][node], gravity[1][node], gravity[2][node]}};
        const int copy = origin + LANES * node;
        field_set(mass, copy, 0, unit * vec3_dot(field_get3(load, copy), g) / vec3_dot(g, g));
        if (!isfinite(field_get(mass, copy, 0)))
            return false;
    }
    return true;
}

static Field weigh(const Stokes *stokes, const Force *force, const BodyLoad *body_load)
{
    const Field load = body_load->whole;
    for (size_t n = 0; n < body_load->subgrid.count; n++) {
        const NodeLoad massless = body_load->subgrid.items[n];
        field_add3(load, massless.copy, vec3_scale(-1, massless.force));
    }
    const Domain *domain = load.layout->domain;
    const double unit = stokes->force_unit * pow(domain->length, 3);
    Field mass = field_create(load.layout, 1, PRECISION_DOUBLE);
    bool known = true;
    for (int patch = 0; known && patch < domain->patch_count; patch++)
        known = weigh_patch(force, load, unit, patch, mass);
    if (parallel_max(!known) == 0)
        return mass;
    field_destroy(&mass);
    return (Field){0};
}

bool loading_has_mass(const Mesh *mesh, const Force *force, const Vertical *vertical)
{
    return force->density && vertical && vertical->radial && mesh_true_shell(mesh, (double[2]){0});
}

Loading *loading_create(const Stokes *stokes, const Problem *problem)
{
    Loading *loading = NEW(Loading, 1);
    loading->force = problem->force;
    const Constraints *held = stokes->constraints;
    for (size_t c = 0; c < held->fixed.count + held->slip.count; c++) {
        const int copy = c < held->fixed.count ? held->fixed.items[c]
                                               : held->slip.items[c - held->fixed.count].copy;
        LIST_PUSH(loading->on_walls, (NodeLoad){copy, field_get3(problem->body_load->whole, copy)});
    }
    if (loading_has_mass(problem->boundary->mesh, problem->force, problem->vertical))
        loading->mass = weigh(stokes, problem->force, problem->body_load);
    return loading;
}

void loading_destroy(Loading *loading)
{
    if (!loading)
        return;
    memory_free(loading->on_walls.items);
    field_destroy(&loading->mass);
    memory_free(loading);
}

double loading_gravity(const Loading *loading, Vec3 position, int region, Vec3 direction)
{
    double along = 0;
    for (int c = 0; loading->force->density && c < 3; c++)
        along += direction.c[c] * function_at(loading->force->field[c], position, region);
    return isfinite(along) ? along : 0;
}
