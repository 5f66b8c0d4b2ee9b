#include "solver/velocity_cycle.h"

#include "operator/elliptic.h"
#include "solver/multigrid.h"

typedef struct {
    Inverse inverse;
    Inverse *solver;
    Array tape;
    bool replay;
} Recorder;

static void record(Inverse *inverse, Field rhs, Field x)
{
    const Recorder *self = (const Recorder *)inverse;
    if (!self->replay)
        self->solver->apply(self->solver, rhs, (Field){self->tape, x.layout, x.components});
    array_assign(x.array, 1, self->tape);
}

static void release_recorder(Inverse *inverse)
{
    inverse_destroy(((Recorder *)inverse)->solver);
}

void velocity_cycle_set_tape(const VelocityCycle *cycle, Array tape, bool replay)
{
    ((Recorder *)cycle->coarsest)->tape = tape;
    ((Recorder *)cycle->coarsest)->replay = replay;
}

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

    Recorder *recorder = NEW(Recorder, 1);
    *recorder = (Recorder){.inverse = {record, release_recorder}, .solver = TAKE(coarsest)};
    cycle->coarsest = &recorder->inverse;
    cycle->tape_length = field_length(stokes->layouts[bottom], 3);

    MultigridLevel levels[MAX_LEVEL] = {
        {stokes->viscous, stokes->constraints, settings->before, settings->after}};
    for (int l = finest - 1; l > bottom; l--) {
        SCOPED_COEFFICIENTS Coefficients coefficients =
            problem_coefficients(problem, stokes->layouts[l]);
        levels[finest - l] = (MultigridLevel){
            elliptic_create(stokes->layouts[l], 3, &coefficients, PRECISION_DOUBLE),
            cycle->constraints[l], settings->coarser, settings->coarser};
    }
    cycle->multigrid = multigrid_create(levels, finest - bottom, stokes->layouts[bottom],
                                        cycle->coarsest, "velocity cycle", "coarsest grid");
    return STATUS_OK;
}

void velocity_cycle_release(VelocityCycle *cycle)
{
    inverse_destroy(cycle->multigrid);
    for (int l = 0; l < MAX_LEVEL; l++)
        constraints_destroy(cycle->constraints[l]);
}
