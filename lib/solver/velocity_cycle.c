#include "solver/velocity_cycle.h"

#include "operator/elliptic.h"
#include "solver/multigrid.h"

Status velocity_cycle_create(const Problem *problem, const Stokes *stokes, const Settings *settings,
                             InnerCounts *counts, VelocityCycle *cycle)
{
    const int finest = stokes->velocity->level, bottom = settings->coarsest_level;
    for (int l = bottom; l < finest; l++)
        cycle->constraints[l] = constraints_create(stokes->layouts[l], problem->boundary);

    OWNED(inverse) Inverse *coarsest = NULL;
    SCOPED_COEFFICIENTS Coefficients lowest =
        problem_coefficients(problem, stokes->layouts[bottom]);
    const AssembledOptions options = {settings->direct, settings->coarse_method,
                                      settings->coarse_tolerance, counts};
    TRY(assembled_elliptic_create(stokes->layouts[bottom], 3, &lowest, cycle->constraints[bottom],
                                  stokes->rigid_modes, &options, &coarsest));

    MultigridLevel levels[MAX_LEVEL];
    for (int l = finest; l > bottom; l--) {
        SCOPED_COEFFICIENTS Coefficients coefficients =
            problem_coefficients(problem, stokes->layouts[l]);
        levels[finest - l] = (MultigridLevel){
            elliptic_create(stokes->layouts[l], 3, &coefficients, settings->krylov.precision),
            l == finest ? stokes->constraints : cycle->constraints[l],
            l == finest ? settings->finest : settings->coarser};
    }
    cycle->multigrid = multigrid_create(levels, finest - bottom, stokes->layouts[bottom],
                                        TAKE(coarsest), "velocity cycle", "coarsest grid");
    return STATUS_OK;
}

void velocity_cycle_release(VelocityCycle *cycle)
{
    inverse_destroy(cycle->multigrid);
    for (int l = 0; l < MAX_LEVEL; l++)
        constraints_destroy(cycle->constraints[l]);
}
