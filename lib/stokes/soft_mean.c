#include "stokes/soft_mean.h"

#include "base/parallel.h"
#include "base/range.h"
#include "boundary/facet.h"
#include "operator/mass.h"

// Rock up to this many times the least viscosity is soft, and counts fully in the mean.
static const double SOFT_RANGE = 30;
// Below this contrast the push is smaller than the elements' own error, and the mean is the plain
// one.
static const double HARMLESS_CONTRAST = 500;

// A node's share of a facet of a free-slip wall, along that wall.
typedef struct {
    int copy, part;
    Vec3 area;
} Leak;

struct SoftMean {
    const NullSpace *constants;
    Field weights;    // additive
    LIST(Leak) leaks; // of the open parts of the mesh
    bool any_leaks;   // on any rank
};

// Roughly 1 / viscosity at each node: a diagonal entry is about the viscosity times the spacing.
static Field find_fluidity(Operator *viscous, Field mass)
{
    SCOPED_FIELD Field diagonal = operator_field(viscous);
    viscous->diagonal(viscous, diagonal);
    field_make_consistent(diagonal);
    const Field fluidity = field_like(mass);
    array_assign(fluidity.array, 1, mass.array);
    field_make_consistent(fluidity);
    FOR_EACH_NODE (mass.layout, patch, p) {
        const int copy = layout_copy(mass.layout, patch, p);
        const double spacing = cbrt(field_get(fluidity, copy, 0));
        field_set(fluidity, copy, 0, spacing / vec3_norm(field_get3(diagonal, copy)));
    }
    return fluidity;
}

// Returns whether any rock is stiff, and if so replaces the weights.
static bool discount_stiff_rock(Operator *viscous, Field weights)
{
    SCOPED_FIELD Field mass = mass_lumped(viscous->layout), fluidity = find_fluidity(viscous, mass);
    Range range = EMPTY_RANGE;
    FOR_EACH_NODE (mass.layout, patch, p)
        range = range_with(range, field_get(fluidity, layout_copy(mass.layout, patch, p), 0));
    const double softest = parallel_max(range.high), least_soft = softest / SOFT_RANGE;
    if (parallel_max(range.low < softest / HARMLESS_CONTRAST) == 0)
        return false;
    FOR_EACH_NODE (mass.layout, patch, p) {
        const int copy = layout_copy(mass.layout, patch, p);
        field_scale_node(mass, copy, fmin(1, field_get(fluidity, copy, 0) / least_soft));
    }
    field_restrict(weights, mass);
    return true;
}

static bool is_free_slip(const BoundaryCondition *condition)
{
    return condition->kind == BOUNDARY_FREE_SLIP;
}

static void find_leaks(SoftMean *self, const Boundary *boundary, const Constraints *constraints)
{
    const Layout *layout = constraints->layout;
    bool closed[MAX_MESH_PARTS] = {0};
    for (size_t m = 0; m < self->constants->modes.count; m++)
        closed[self->constants->modes.items[m].part] = true;
    SCOPED_FIELD Field areas = field_create(layout, 3, PRECISION_DOUBLE);
    const double share = 1 / (3 * pow(layout->domain->length, 2));
    for (Facet facet = facet_start(boundary, layout, is_free_slip); facet_next(&facet);)
        for (int v = 0; v < 3 && boundary_turns(boundary, facet.side); v++)
            field_add3(areas, facet.copy[v], vec3_scale(share, facet.area));
    field_make_owned(areas);
    constraints_apply(constraints, areas);
    for (size_t s = 0; s < constraints->slip.count; s++) {
        const int copy = constraints->slip.items[s].copy;
        const int macro = layout->domain->patches[layout_patch_of(layout, copy)].macro;
        const Leak leak = {copy, self->constants->part_of_macro[macro], field_get3(areas, copy)};
        if (!closed[leak.part] && vec3_dot(leak.area, leak.area) > 0)
            LIST_PUSH(self->leaks, leak);
    }
    self->any_leaks = parallel_max((double)self->leaks.count) > 0;
}

SoftMean *soft_mean_create(const Boundary *boundary, const Constraints *constraints,
                           const NullSpace *constants, Operator *viscous, const Layout *pressure)
{
    SoftMean *self = NEW(SoftMean, 1);
    *self = (SoftMean){constants, .weights = mass_lumped(pressure)};
    if (discount_stiff_rock(viscous, self->weights))
        find_leaks(self, boundary, constraints);
    return self;
}

void soft_mean_destroy(SoftMean *soft_mean)
{
    if (!soft_mean)
        return;
    field_destroy(&soft_mean->weights);
    memory_free(soft_mean->leaks.items);
    memory_free(soft_mean);
}

void soft_mean_centre(const SoftMean *soft_mean, Field pressure)
{
    null_space_remove(soft_mean->constants, soft_mean->weights, pressure);
}

static int part_of_patch(const SoftMean *self, int patch)
{
    return self->constants->part_of_macro[self->weights.layout->domain->patches[patch].macro];
}

void soft_mean_correct(const SoftMean *soft_mean, Field u, Field p, Field momentum,
                       Field continuity)
{
    const Field weights = soft_mean->weights;
    null_space_balance(soft_mean->constants, weights, continuity);
    if (!soft_mean->any_leaks)
        return;
    const Leak *const leaks = soft_mean->leaks.items, *const end = leaks + soft_mean->leaks.count;
    struct {
        double weight, pressure, flux;
    } sums[MAX_MESH_PARTS] = {{0}};
    FOR_EACH_NODE (weights.layout, patch, node) {
        const int copy = layout_copy(weights.layout, patch, node),
                  part = part_of_patch(soft_mean, patch);
        sums[part].weight += field_get(weights, copy, 0);
        sums[part].pressure += field_get(weights, copy, 0) * field_get(p, copy, 0);
    }
    for (const Leak *leak = leaks; leak < end; leak++)
        sums[leak->part].flux += vec3_dot(leak->area, field_get3(u, leak->copy));
    parallel_reduce(sums, 3 * MAX_MESH_PARTS, MPI_DOUBLE, MPI_SUM);

    for (const Leak *leak = leaks; leak < end; leak++)
        field_add3(momentum, leak->copy,
                   vec3_scale(sums[leak->part].pressure / sums[leak->part].weight, leak->area));
    FOR_EACH_NODE (weights.layout, patch, node) {
        const int copy = layout_copy(weights.layout, patch, node),
                  part = part_of_patch(soft_mean, patch);
        field_add(continuity, copy, 0,
                  field_get(weights, copy, 0) * sums[part].flux / sums[part].weight);
    }
}
