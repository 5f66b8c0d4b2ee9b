#include "solver/bfbt.h"

#include "solver/multigrid.h"

struct Bfbt {
    const Stokes *stokes;
    Operator *viscous; // borrowed
    Field weight;      // W^-1
    Field work[2];     // the first is borrowed
    Field middle;
    double scale;
    ZSolver *z;
};

void bfbt_apply(const Bfbt *bfbt, Field rhs, Field x, double *leftover)
{
    z_solve(bfbt->z, rhs, x);
    if (leftover)
        *leftover = z_solver_leftover(bfbt->z, rhs, x);
    stokes_weighted_gradient(bfbt->stokes, bfbt->weight, x, bfbt->work[0]);
    // An update forms -step W^-1 A x, which gives the whole its sign.
    bfbt->viscous->apply(bfbt->viscous, bfbt->work[0], bfbt->work[1],
                         &(Update){.weight = bfbt->weight, .step = bfbt->scale});
    constraints_apply_slip(bfbt->stokes->constraints, bfbt->work[1]);
    divergence_apply(bfbt->stokes->divergence, bfbt->work[1], bfbt->middle);
    z_solve(bfbt->z, bfbt->middle, x);
}

// On flat cells diag(A) is twice as large across them as along them. W^-1 times a gradient is then
// no gradient, which BFBT counts on.
static void make_scalar(Field weight)
{
    for (int copy = 0; copy < layout_copy_count(weight.layout); copy++) {
        const Vec3 v = field_get3(weight, copy);
        const double least = MIN(v.c[0], MIN(v.c[1], v.c[2]));
        field_set3(weight, copy, (Vec3){{least, least, least}});
    }
}

// A and the gradient do not commute at a no-slip wall, so the nodes beside it should count less.
static void damp_beside_walls(const Constraints *constraints, double factor, Field weight)
{
    const Layout *layout = weight.layout;
    SCOPED_FIELD Field beside = field_create(layout, 1, PRECISION_SINGLE);
    SCOPED LatticePoint *points = lattice_points(layout->patch_level);
    for (size_t f = 0; f < constraints->fixed.count; f++) {
        const int copy = constraints->fixed.items[f], node = layout_node_of(layout, copy);
        for (int edge = 0; edge < LATTICE_DEGREE; edge++) {
            const LatticePoint q = lattice_neighbour(points[node], edge);
            if (lattice_contains(layout->n, q))
                field_set(beside, copy + LANES * (lattice_index(q) - node), 0, 1);
        }
    }
    field_make_consistent(beside);
    for (int copy = 0; copy < layout_copy_count(layout); copy++)
        if (field_get(beside, copy, 0) > 0)
            field_set3(weight, copy, vec3_scale(1 / factor, field_get3(weight, copy)));
}

Status bfbt_create(const Stokes *stokes, const Inverse *multigrid, const Settings *settings,
                   InnerReport *report, Bfbt **bfbt)
{
    const Smoother *finest = multigrid_finest(multigrid);
    Operator *viscous = finest->op;
    Bfbt *self = *bfbt = NEW(Bfbt, 1);
    *self = (Bfbt){.stokes = stokes,
                   .viscous = viscous,
                   .weight = operator_field(viscous),
                   .work = {multigrid_spare(multigrid), operator_field(viscous)},
                   .middle = field_create(stokes->pressure, 1, viscous->precision),
                   .scale = settings->schur_scale};
    array_assign(self->weight.array, 1, finest->scaling.array);
    if (settings->scalar_weight)
        make_scalar(self->weight);
    if (settings->wall_weight != 1)
        damp_beside_walls(stokes->constraints, settings->wall_weight, self->weight);
    return z_solver_create(stokes, self->weight, self->work[0], settings, report, &self->z);
}

void bfbt_destroy(Bfbt *bfbt)
{
    if (!bfbt)
        return;
    z_solver_destroy(bfbt->z);
    field_destroy(&bfbt->weight);
    field_destroy(&bfbt->work[1]);
    field_destroy(&bfbt->middle);
    memory_free(bfbt);
}

ZSolver *bfbt_z_solver(const Bfbt *bfbt)
{
    return bfbt->z;
}
