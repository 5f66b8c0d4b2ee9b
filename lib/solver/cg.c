#include "solver/cg.h"

enum { MAX_ITERATIONS = 100 };

typedef struct {
    Inverse inverse;
    Operator *op;
    Inverse *preconditioner;
    double tolerance;
    InnerCounts *counts;
    Field residual, correction, direction, product;
} Cg;

static void apply(Inverse *inverse, Field rhs, Field x)
{
    const Cg *self = (const Cg *)inverse;
    array_assign(self->residual.array, 1, rhs.array);
    array_zero(x.array);
    self->counts->solves++;
    double first = 0, previous = 0;
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
        self->preconditioner->apply(self->preconditioner, self->residual, self->correction);
        const double square = field_dot(self->residual, self->correction);
        first = iteration == 0 ? square : first;
        if (square <= self->tolerance * self->tolerance * first)
            return;
        array_update(self->direction.array, iteration == 0 ? 0 : square / previous, 1,
                     self->correction.array);
        self->op->apply(self->op, self->direction, self->product, NULL);
        const double curvature = field_dot(self->direction, self->product);
        if (!(curvature > 0))
            break;
        array_update(x.array, 1, square / curvature, self->direction.array);
        array_update(self->residual.array, 1, -square / curvature, self->product.array);
        self->counts->iterations++;
        previous = square;
    }
    self->counts->shortfalls++;
}

static void release(Inverse *inverse)
{
    Cg *self = (Cg *)inverse;
    inverse_destroy(self->preconditioner);
    field_destroy(&self->residual);
    field_destroy(&self->correction);
    field_destroy(&self->direction);
    field_destroy(&self->product);
}

Inverse *cg_create(Operator *op, Inverse *preconditioner, double tolerance, InnerCounts *counts)
{
    Cg *self = NEW(Cg, 1);
    *self = (Cg){{apply, release},
                 op,
                 preconditioner,
                 tolerance,
                 counts,
                 operator_field(op),
                 operator_field(op),
                 operator_field(op),
                 operator_field(op)};
    return &self->inverse;
}
