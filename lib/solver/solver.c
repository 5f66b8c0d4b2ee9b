#include "solver/solver.h"

#include "base/timer.h"
#include "solver/stopping.h"

struct Solver {
    const Stokes *stokes;
    const Plan *plan;
    SolverRecord record;
    Preconditioner *preconditioner;
    Precision precision; // of that
    // While it runs:
    const SolverHost *host;
    const KrylovResult *progress;
    double z_leftover;
    Stopping stopping;
    Remedy remedy; // the latest
};

static void apply(void *context, Array x, Array y)
{
    TIMED("Stokes operator");
    stokes_apply(((const Solver *)context)->stokes, x, y);
}

static void precondition(void *context, Array residual, Array direction)
{
    Solver *self = context;
    self->z_leftover = 0;
    preconditioner_apply(self->preconditioner, residual, direction,
                         strategy_suspects_z(&self->record, self->progress) ? &self->z_leftover
                                                                            : NULL);
}

static double reference(void *context, Array x, Array work)
{
    return stopping_reference(&((Solver *)context)->stopping, x, work);
}

static double velocity_error(void *context, Array x, Array residual, Array direction)
{
    const Solver *self = context;
    return stopping_velocity_error(&self->stopping, self->preconditioner, x, residual, direction);
}

static void pack(void *context, Array whole, Array packed)
{
    TIMED("orthogonalisation");
    stokes_pack(((const Solver *)context)->stokes, whole, packed);
}

static void unpack(void *context, Array packed, Array whole, bool as_residual)
{
    TIMED("orthogonalisation");
    const Stokes *stokes = ((const Solver *)context)->stokes;
    stokes_unpack(stokes, packed, whole);
    if (as_residual)
        return;
    field_make_consistent(stokes_velocity(stokes, whole));
    field_make_consistent(stokes_pressure(stokes, whole));
}

static Remedy find_remedy(Solver *self)
{
    SolverRecord *record = &self->record;
    const double room = strategy_room_for_pistons(self->plan, self->progress, record);
    if (room > 0) {
        record->inner.pistons = preconditioner_find_pistons(self->preconditioner, room);
        if (strategy_enter_pistons(self->progress, record) != REMEDY_NONE)
            return REMEDY_PISTONS;
    }
    return strategy_advise(self->plan, self->progress, self->z_leftover, record);
}

static KrylovRequest step(void *context, int iteration, double residual)
{
    Solver *self = context;
    const KrylovMonitor *monitor = &self->host->monitor;
    const KrylovRequest request = monitor->step(monitor->context, iteration, residual);
    self->remedy = request == KRYLOV_STOP ? REMEDY_NONE : find_remedy(self);
    if (self->remedy == REMEDY_NONE)
        return request != KRYLOV_STOP && strategy_restarts_early(self->plan, self->progress)
                   ? KRYLOV_RESTART
                   : request;
    if (self->remedy == REMEDY_DOUBLE || self->remedy == REMEDY_GIVE_UP)
        return KRYLOV_STOP;
    preconditioner_adapt(self->preconditioner, &self->record.settings);
    strategy_settle(self->plan, self->progress, &self->record);
    self->host->changed(&self->record);
    return strategy_restarts(self->remedy) ? KRYLOV_RESTART : request;
}

static void snapshot(void *context, int iteration, double residual, Array x)
{
    const KrylovMonitor *monitor = &((const Solver *)context)->host->monitor;
    monitor->snapshot(monitor->context, iteration, residual, x);
}

static Remedy iterate(Solver *self, Array x, KrylovResult *result)
{
    TIMED("orthogonalisation");
    const LinearSystem system = {self,          self->stokes->rhs,
                                 apply,         precondition,
                                 reference,     stokes_packed_length(self->stokes),
                                 pack,          unpack,
                                 velocity_error};
    self->remedy = REMEDY_NONE;
    fgmres_solve(&system, &self->record.settings.krylov, &(KrylovMonitor){self, step, snapshot}, x,
                 result);
    return result->end == KRYLOV_STOPPED
               ? self->remedy
               : strategy_advise_at_end(self->plan, result, &self->record);
}

// Rebuilds the preconditioner in double precision. Its pistons are found again, in room for as many
// at twice the size, and for the search.
static Status prepare_again(Solver *self)
{
    preconditioner_destroy(TAKE(self->preconditioner));
    memory_trim();
    TRY(self->host->prepare(self->host->context));
    PistonReport *pistons = &self->record.inner.pistons;
    if (pistons->count > 0)
        *pistons = preconditioner_find_pistons(self->preconditioner,
                                               2 * pistons->bytes * (1 + 1.5 / pistons->count));
    return STATUS_OK;
}

Status solver_run(Solver *solver, const SolverHost *host, Array x, KrylovResult *result)
{
    solver->host = host;
    solver->progress = result;
    solver->stopping =
        (Stopping){solver->stokes, .tolerance = solver->record.settings.krylov.tolerance};
    if (solver->stokes->rhs_norm == 0)
        array_zero(x);
    Remedy remedy = iterate(solver, x, result);
    if (remedy == REMEDY_DOUBLE) {
        host->changed(&solver->record);
        if (solver->precision != PRECISION_DOUBLE)
            TRY(prepare_again(solver));
        remedy = iterate(solver, x, result);
    }
    if (remedy == REMEDY_GIVE_UP)
        result->end = KRYLOV_STALLED;
    return STATUS_OK;
}

Solver *solver_create(const Stokes *stokes, const Plan *plan)
{
    Solver *self = NEW(Solver, 1);
    *self = (Solver){stokes, plan, .record = {.settings = plan->settings}};
    return self;
}

Status solver_prepare(Solver *solver, const Problem *problem)
{
    solver->precision = solver->record.settings.krylov.precision;
    return preconditioner_create(problem, solver->stokes, &solver->record.settings,
                                 &solver->record.inner, &solver->preconditioner);
}

void solver_destroy(Solver *solver)
{
    if (!solver)
        return;
    preconditioner_destroy(solver->preconditioner);
    memory_free(solver->record.changes.items);
    memory_free(solver);
}

bool solver_found_hydrostatic(const Solver *solver)
{
    return solver->stopping.is_hydrostatic;
}

const SolverRecord *solver_record(const Solver *solver)
{
    return &solver->record;
}
