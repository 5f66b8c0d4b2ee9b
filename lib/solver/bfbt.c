#include "solver/bfbt.h"

#include "base/timer.h"
#include "solver/multigrid.h"
#include "solver/z_solver.h"

typedef struct {
    Inverse inverse;
    const Stokes *stokes;
    Operator *viscous; // borrowed
    Field weight;      // W^-1
    Field work[2];     // the first is borrowed
    Field middle;
    double scale;
    Inverse *z_inverse;
} Bfbt;

static void solve_z(const Bfbt *self, Field rhs, Field x)
{
    TIMED("Z solves");
    self->z_inverse->apply(self->z_inverse, rhs, x);
}

static void apply(Inverse *inverse, Field rhs, Field x)
{
    const Bfbt *self = (const Bfbt *)inverse;
    solve_z(self, rhs, x);
    stokes_weighted_gradient(self->stokes, self->weight, x, self->work[0]);
    // An update forms -step W^-1 A x, which gives the whole its sign.
    self->viscous->apply(self->viscous, self->work[0], self->work[1],
                         &(Update){.weight = self->weight, .step = self->scale});
    constraints_apply_slip(self->stokes->constraints, self->work[1]);
    divergence_apply(self->stokes->divergence, self->work[1], self->middle);
    solve_z(self, self->middle, x);
}

static void release(Inverse *inverse)
{
    Bfbt *self = (Bfbt *)inverse;
    inverse_destroy(self->z_inverse);
    field_destroy(&self->weight);
    field_destroy(&self->work[1]);
    field_destroy(&self->middle);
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

Status bfbt_create(const Stokes *stokes, const Inverse *multigrid, const Settings *settings,
                   InnerReport *report, Inverse **inverse)
{
    const Smoother *finest = multigrid_finest(multigrid);
    Operator *viscous = finest->op;
    Bfbt *self = NEW(Bfbt, 1);
    *self = (Bfbt){.inverse = {apply, release},
                   .stokes = stokes,
                   .viscous = viscous,
                   .weight = operator_field(viscous),
                   .work = {multigrid_spare(multigrid), operator_field(viscous)},
                   .middle = field_create(stokes->pressure, 1, viscous->precision),
                   .scale = settings->schur_scale};
    *inverse = &self->inverse;
    array_assign(self->weight.array, 1, finest->scaling.array);
    if (settings->wall_weight != 1)
        damp_beside_walls(stokes->constraints, settings->wall_weight, self->weight);
    return z_solver_create(stokes, self->weight, self->work[0], settings, report, &self->z_inverse);
}
