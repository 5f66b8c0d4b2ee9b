#include "solver/velocity_cycle.h"

#include "multigrid/multigrid.h"
#include "operator/elliptic.h"

static Operator *level_operator(const Problem *problem, const Layout *layout, Precision precision)
{
    SCOPED_COEFFICIENTS Coefficients coefficients = problem_coefficients(problem, layout);
    return elliptic_create(layout, 3, &coefficients, precision);
}

Status velocity_cycle_create(const Problem *problem, const Stokes *stokes, const Settings *settings,
                             InnerCounts *counts, VelocityCycle *cycle)
{
    const Hierarchy *grids = problem->hierarchy;
    const int finest = grids->finest, bottom = grids->coarsest;
    for (int l = bottom; l < finest; l++)
        cycle->constraints[l] = constraints_create(grids->layouts[l], problem->boundary);

    OWNED(inverse) Inverse *coarsest = NULL;
    SCOPED_COEFFICIENTS Coefficients lowest = problem_coefficients(problem, grids->layouts[bottom]);
    const AssembledOptions options = {settings->direct, settings->coarse_method,
                                      settings->coarse_tolerance, counts};
    TRY(assembled_elliptic_create(grids->layouts[bottom], 3, &lowest, cycle->constraints[bottom],
                                  stokes->rigid_modes, &options, &coarsest));

    const Precision precision = settings->krylov.precision;
    if (precision != PRECISION_DOUBLE)
        cycle->finest = level_operator(problem, stokes->velocity, precision);
    MultigridLevel levels[MAX_LEVEL] = {{cycle->finest ? cycle->finest : stokes->viscous,
                                         stokes->constraints, grids->restricted[finest - 1],
                                         settings->before, settings->after,
                                         settings->scalar_smoother}};
    for (int l = finest - 1; l > bottom; l--)
        levels[finest - l] = (MultigridLevel){level_operator(problem, grids->layouts[l], precision),
                                              cycle->constraints[l],
                                              grids->restricted[l - 1],
                                              settings->coarser,
                                              settings->coarser,
                                              settings->scalar_smoother};
    cycle->multigrid = multigrid_create(levels, finest - bottom, grids->layouts[bottom],
                                        TAKE(coarsest), "velocity cycle", "coarsest grid");
    return STATUS_OK;
}

void velocity_cycle_release(VelocityCycle *cycle)
{
    inverse_destroy(cycle->multigrid);
    linear_operator_destroy(cycle->finest);
    for (int l = 0; l < MAX_LEVEL; l++)
        constraints_destroy(cycle->constraints[l]);
}
