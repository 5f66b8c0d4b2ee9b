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
    // Small patches take no stencil even if they are uniform.
    return elliptic_batch_bytes(layout->patch_level, 3, true, PRECISION_DOUBLE) ==
           elliptic_batch_bytes(layout->patch_level, 3, false, PRECISION_DOUBLE);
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

Status workload_create(const Domain *domain, const Viscosity *viscosity, Precision schur_precision,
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
    self->rhs = filled_field(layout, 3, PRECISION_DOUBLE);
    self->weight = filled_field(layout, 3, PRECISION_DOUBLE);
    self->zero = field_like(self->x);
    for (int b = 0; b < BASIS_SIZE; b++)
        self->basis[b] = filled_field(layout, 3, PRECISION_DOUBLE).array;
    self->schur_u = filled_field(layout, 3, schur_precision);
    self->schur_weight = filled_field(layout, 3, schur_precision);
    self->schur_p = filled_field(self->pressure, 1, schur_precision);
    self->schur_q = field_like(self->schur_p);
    *workload = TAKE(self);
    return STATUS_OK;
}

void workload_destroy(Workload *self)
{
    if (!self)
        return;
    Field *fields[] = {&self->x,      &self->y,       &self->rhs,          &self->weight,
                       &self->zero,   &self->schur_u, &self->schur_weight, &self->schur_p,
                       &self->schur_q};
    for (int f = 0; f < LENGTH(fields); f++)
        field_destroy(fields[f]);
    for (int b = 0; b < BASIS_SIZE; b++)
        array_destroy(&self->basis[b]);
    divergence_destroy(self->divergence);
    linear_operator_destroy(self->viscous);
    layout_destroy(self->velocity);
    layout_destroy(self->pressure);
    memory_free(self);
}
