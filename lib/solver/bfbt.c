#include "solver/bfbt.h"

#include "multigrid/multigrid.h"

struct Bfbt {
    const Stokes *stokes;
    Operator *viscous; // borrowed
    Field weight;      // W^-1
    Field work;        // borrowed
    Field middle;
    double scale;
    ZSolver *z;
};

void bfbt_apply(const Bfbt *bfbt, Field rhs, Field x, Field scratch, double *leftover)
{
    z_solve(bfbt->z, rhs, x);
    if (leftover)
        *leftover = z_solver_leftover(bfbt->z, rhs, x);
    stokes_weighted_gradient(bfbt->stokes, bfbt->weight, x, bfbt->work);
    // An update forms -step W^-1 A x, which gives the whole its sign.
    bfbt->viscous->apply(bfbt->viscous, bfbt->work, scratch,
                         &(Update){.weight = bfbt->weight, .step = bfbt->scale});
    constraints_apply_slip(bfbt->stokes->constraints, scratch);
    divergence_apply(bfbt->stokes->divergence, scratch, bfbt->middle);
    z_solve(bfbt->z, bfbt->middle, x);
}

// On flat cells diag(A) is twice as large across them as along them. W^-1 times a gradient would
// then be no gradient, which BFBT counts on.
static Field weight_from(Field scaling, bool scalar)
{
    if (scalar)
        return field_least_component(scaling);
    const Field weight = field_like(scaling);
    array_assign(weight.array, 1, scaling.array);
    return weight;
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
            field_scale_node(weight, copy, 1 / factor);
}

Status bfbt_create(const Stokes *stokes, const Inverse *multigrid, const Settings *settings,
                   InnerReport *report, Bfbt **bfbt)
{
    const Smoother *finest = multigrid_finest(multigrid);
    Operator *viscous = finest->op;
    Bfbt *self = *bfbt = NEW(Bfbt, 1);
    *self = (Bfbt){.stokes = stokes,
                   .viscous = viscous,
                   .weight = weight_from(finest->scaling, settings->scalar_weight),
                   .work = multigrid_spare(multigrid),
                   .middle = field_create(stokes->pressure, 1, viscous->precision),
                   .scale = settings->schur_scale};
    if (settings->wall_weight != 1)
        damp_beside_walls(stokes->constraints, settings->wall_weight, self->weight);
    return z_solver_create(stokes, self->weight, self->work, settings, report, &self->z);
}

void bfbt_destroy(Bfbt *bfbt)
{
    if (!bfbt)
        return;
    z_solver_destroy(bfbt->z);
    field_destroy(&bfbt->weight);
    field_destroy(&bfbt->middle);
    memory_free(bfbt);
}

ZSolver *bfbt_z_solver(const Bfbt *bfbt)
{
    return bfbt->z;
}
