#include "tests/bench/kernels/workload.h"

#include "base/parallel.h"
#include "operator/elliptic.h"

// Numbers between 1 and 2, so that no kernel meets a subnormal one.
static Field filled_field(const Layout *layout, int components, Precision precision)
{
    const Field field = field_create(layout, components, precision);
    for (size_t i = 0; i < LANES * field.array.length; i++)
        real_store(field.array.data, precision, i, 1 + (double)(i % 101) / 101);
    return field;
}

static bool batch_varies(const Layout *layout, const ElementValues *values, int batch)
{
    const int *patches = layout->domain->at_place + (ptrdiff_t)LANES * batch;
    for (int lane = 0; lane < LANES && patches[lane] >= 0; lane++)
        if (element_values_leaves(values, patches[lane]) > 1)
            return true;
    return false;
}

static void count_copies(Workload *self, const ElementValues *values)
{
    const Layout *layout = self->velocity;
    int varying = 0;
    for (int b = 0; b < layout->domain->batch_count; b++)
        varying += batch_varies(layout, values, b);
    const double batches = parallel_sum(layout->domain->batch_count);
    self->copies = batches * LANES * layout->node_count;
    self->varying = parallel_sum(varying) / batches;
    self->on_faces = (2.0 * layout->n * layout->n + 2) / layout->node_count;
}

Status workload_create(const Domain *domain, const Viscosity *viscosity, Precision precision,
                       Workload **workload)
{
    OWNED(workload) Workload *self = NEW(Workload, 1);
    TRY(layout_create(domain, viscosity->level, &self->velocity));
    TRY(layout_create(domain, viscosity->level - 1, &self->pressure));
    const Layout *layout = self->velocity;
    // The finest level needs no Galerkin data.
    SCOPED_COEFFICIENTS Coefficients coefficients =
        coefficients_agca(layout, viscosity, NULL, sqrt(viscosity->min * viscosity->max));
    count_copies(self, coefficients.values);

    self->viscous = elliptic_create(layout, 3, &coefficients, PRECISION_DOUBLE);
    self->divergence = divergence_create(layout, self->pressure);
    self->x = filled_field(layout, 3, PRECISION_DOUBLE);
    self->y = filled_field(layout, 3, PRECISION_DOUBLE);
    self->smoothed = elliptic_create(layout, 3, &coefficients, precision);
    self->u = filled_field(layout, 3, precision);
    self->v = filled_field(layout, 3, precision);
    self->rhs = filled_field(layout, 3, precision);
    self->weight = filled_field(layout, 1, precision);
    self->zero = field_like(self->u);
    self->p = filled_field(self->pressure, 1, precision);
    self->q = field_like(self->p);
    for (int b = 0; b < BASIS_SIZE; b++)
        self->basis[b] = filled_field(layout, 3, precision).array;
    *workload = TAKE(self);
    return STATUS_OK;
}

void workload_destroy(Workload *self)
{
    if (!self)
        return;
    Field *fields[] = {&self->x,      &self->y,    &self->u, &self->v, &self->rhs,
                       &self->weight, &self->zero, &self->p, &self->q};
    for (int f = 0; f < LENGTH(fields); f++)
        field_destroy(fields[f]);
    for (int b = 0; b < BASIS_SIZE; b++)
        array_destroy(&self->basis[b]);
    divergence_destroy(self->divergence);
    linear_operator_destroy(self->viscous);
    linear_operator_destroy(self->smoothed);
    layout_destroy(self->velocity);
    layout_destroy(self->pressure);
    memory_free(self);
}
