#include "solver/bfbt.h"

#include "base/timer.h"
#include "operator/elliptic.h"
#include "solver/z_solver.h"

typedef struct {
    Inverse inverse;
    const Stokes *stokes;
    Operator *viscous;
    Field weight; // W^-1
    Field work[2];
    Field rhs, x;
    double scale;
    Inverse *z_inverse;
} Bfbt;

static void solve_z(const Bfbt *self)
{
    TIMED("Z solves");
    self->z_inverse->apply(self->z_inverse, self->rhs, self->x);
}

static void apply(Inverse *inverse, Field rhs, Field x)
{
    const Bfbt *self = (const Bfbt *)inverse;
    array_assign(self->rhs.array, 1, rhs.array);
    solve_z(self);
    stokes_weighted_gradient(self->stokes, self->weight, self->x, self->work[0]);
    self->viscous->apply(self->viscous, self->work[0], self->work[1],
                         &(Update){.weight = self->weight, .step = -1});
    field_make_consistent(self->work[1]);
    constraints_apply_slip(self->stokes->constraints, self->work[1]);
    divergence_apply(self->stokes->divergence, self->work[1], self->rhs);
    solve_z(self);
    array_assign(x.array, -self->scale, self->x.array);
}

static void release(Inverse *inverse)
{
    Bfbt *self = (Bfbt *)inverse;
    field_destroy(&self->weight);
    field_destroy(&self->work[0]);
    field_destroy(&self->work[1]);
    field_destroy(&self->rhs);
    field_destroy(&self->x);
    inverse_destroy(self->z_inverse);
    if (self->viscous != self->stokes->viscous)
        linear_operator_destroy(self->viscous);
}

// A and the gradient do not commute at a no-slip wall, so the nodes beside it should count less.
static void damp_beside_walls(const Constraints *constraints, double factor, Field weight)
{
    const Layout *layout = weight.layout;
    SCOPED_FIELD Field beside = field_create(layout, 1, PRECISION_SINGLE);
    SCOPED LatticePoint *points = lattice_points(layout->patch_level);
    for (size_t f = 0; f < constraints->fixed.count; f++) {
        const int copy = constraints->fixed.items[f], node = copy / LANES % layout->node_count;
        for (int d = -7; d <= 7; d++) {
            const int sign = d < 0 ? -1 : 1, bits = sign * d;
            const LatticePoint q = lattice_point(points[node].i + sign * (bits >> 2),
                                                 points[node].j + sign * (bits >> 1 & 1),
                                                 points[node].k + sign * (bits & 1));
            if (layout->n >= q.i && q.i >= q.j && q.j >= q.k && q.k >= 0)
                field_set(beside, copy + LANES * (lattice_index(q) - node), 0, 1);
        }
    }
    field_make_consistent(beside);
    for (int copy = 0; copy < LANES * (int)beside.array.length; copy++)
        if (field_get(beside, copy, 0) > 0)
            field_set3(weight, copy, vec3_scale(1 / factor, field_get3(weight, copy)));
}

static Operator *viscous_operator(const Problem *problem, const Stokes *stokes, Precision precision)
{
    if (precision == stokes->viscous->precision)
        return stokes->viscous;
    SCOPED_COEFFICIENTS Coefficients coefficients = problem_coefficients(problem, stokes->velocity);
    return elliptic_create(stokes->velocity, 3, &coefficients, precision);
}

Status bfbt_create(const Problem *problem, const Stokes *stokes, Field inverse_diagonal,
                   const Settings *settings, InnerReport *report, Inverse **inverse)
{
    Operator *viscous = viscous_operator(problem, stokes, settings->precision);
    Bfbt *self = NEW(Bfbt, 1);
    *self = (Bfbt){.inverse = {apply, release},
                   .stokes = stokes,
                   .viscous = viscous,
                   .weight = operator_field(viscous),
                   .work = {operator_field(viscous), operator_field(viscous)},
                   .rhs = field_create(stokes->pressure, 1, settings->precision),
                   .x = field_create(stokes->pressure, 1, settings->precision),
                   .scale = settings->schur_scale};
    *inverse = &self->inverse;
    array_assign(self->weight.array, 1, inverse_diagonal.array);
    if (settings->wall_weight != 1)
        damp_beside_walls(stokes->constraints, settings->wall_weight, self->weight);
    return z_solver_create(stokes, self->weight, self->work[0], settings, report, &self->z_inverse);
}
