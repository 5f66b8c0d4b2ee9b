#include "stokes/weighted_laplacian.h"

#include "operator/mass.h"

typedef struct {
    Operator op;
    const Stokes *stokes;
    const Constraints *open;
    Field weight, work;
    Field product;
} WeightedLaplacian;

static void apply(Operator *op, Field x, Field y, const Update *update)
{
    const WeightedLaplacian *self = (const WeightedLaplacian *)op;
    stokes_weighted_gradient(self->stokes, self->weight, x, self->work);
    const Field product = update && update->weight.array.data ? self->product : y;
    divergence_apply(self->stokes->divergence, self->work, product);
    if (!update)
        return;
    array_update(product.array, -1, 1, update->rhs.array);
    if (!update->weight.array.data)
        return;
    field_weigh(product, update->step, update->weight, product);
    array_update(y.array, update->keep_y, update->keep_x, x.array);
    array_update(y.array, 1, 1, product.array);
}

static void diagonal(Operator *op, Field result)
{
    const WeightedLaplacian *self = (const WeightedLaplacian *)op;
    divergence_diagonal(self->stokes->divergence, self->weight, false, result);
    if (!boundary_is_open(self->stokes->boundary))
        return;
    divergence_diagonal(self->stokes->divergence, self->weight, true, self->product);
    for (size_t f = 0; f < self->open->fixed.count; f++) {
        const int copy = self->open->fixed.items[f];
        field_set(result, copy, 0, field_get(self->product, copy, 0));
    }
}

static void release(Operator *op)
{
    field_destroy(&((WeightedLaplacian *)op)->product);
}

Operator *weighted_laplacian_create(const Stokes *stokes, const Constraints *open, Field weight,
                                    Field work)
{
    WeightedLaplacian *self = NEW(WeightedLaplacian, 1);
    *self =
        (WeightedLaplacian){{stokes->pressure, 1, weight.array.precision, apply, diagonal, release},
                            stokes,
                            open,
                            weight,
                            work,
                            field_create(stokes->pressure, 1, weight.array.precision)};
    return &self->op;
}

// At a velocity node, B^T p is its mass m times a mean of grad p around it. So by Jensen's
// inequality Z is at most the Laplacian whose coefficient is the interpolant of m * weight.
ElementValues *weighted_laplacian_coefficient(const Stokes *stokes, Field weight)
{
    const Layout *layout = stokes->velocity;
    SCOPED_FIELD Field mass = mass_lumped(layout);
    field_make_consistent(mass);
    SCOPED ElementNodes *nodes = lattice_element_nodes(layout->patch_level);
    SCOPED double *nodal = NEW(double, layout->node_count);
    const int64_t count = descendant_count(layout->patch_level - 1);
    ElementValues *values = element_values_create(
        layout->patch_level - 1, layout->domain->patch_count, count * layout->domain->patch_count);
    for (int patch = 0; patch < layout->domain->patch_count; patch++) {
        const int first = layout_copy(layout, patch, (LatticePoint){0});
        for (int node = 0; node < layout->node_count; node++) {
            const Vec3 w = field_get_weight(weight, first + LANES * node);
            nodal[node] = field_get(mass, first + LANES * node, 0) * (w.c[0] + w.c[1] + w.c[2]) / 3;
        }
        for (const int *node = nodes[0]; node < nodes[CHILDREN * count]; node += 4 * CHILDREN) {
            double sum[4] = {0};
            for (int n = 0; n < 4 * CHILDREN; n++)
                sum[n % 4] += nodal[node[n]];
            element_values_append(values, (sum[0] + sum[1] + sum[2] + sum[3]) / (4 * CHILDREN), 0);
        }
        element_values_close_slot(values);
    }
    return values;
}
