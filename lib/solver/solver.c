#include "solver/solver.h"

#include "base/timer.h"
#include "solver/preconditioner.h"

// Viscous forces below this share of b take its place in the stopping rule.
static const double LEAST_SHARE = 0.1;
// No residual below this share of b is asked for: a load that is purely hydrostatic leaves no rest.
static const double LEAST_RESIDUAL = 1e-12;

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
    TIMED("Stokes operator");
    const Solver *self = context;
    const double whole = self->stokes->rhs_norm,
                 rest = stokes_viscous_forces(self->stokes, x, work);
    if (!(rest < LEAST_SHARE * whole))
        return whole;
    return fmin(whole, fmax(rest, LEAST_RESIDUAL / self->record.settings.krylov.tolerance * whole));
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

static KrylovRequest step(void *context, int iteration, double residual)
{
    Solver *self = context;
    const KrylovMonitor *monitor = &self->host->monitor;
    const KrylovRequest request = monitor->step(monitor->context, iteration, residual);
    self->remedy = request == KRYLOV_STOP ? REMEDY_NONE
                                          : strategy_advise(self->plan, self->progress,
                                                            self->z_leftover, &self->record);
    if (self->remedy == REMEDY_NONE)
        return request != KRYLOV_STOP &&
                       strategy_restarts_early(self->plan, self->progress, &self->record)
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
    const LinearSystem system = {self,      self->stokes->rhs,
                                 apply,     precondition,
                                 reference, stokes_packed_length(self->stokes),
                                 pack,      unpack};
    self->remedy = REMEDY_NONE;
    fgmres_solve(&system, &self->record.settings.krylov, &(KrylovMonitor){self, step, snapshot}, x,
                 result);
    return result->end == KRYLOV_STOPPED
               ? self->remedy
               : strategy_advise_at_end(self->plan, result, &self->record);
}

Status solver_run(Solver *solver, const SolverHost *host, Array x, KrylovResult *result)
{
    solver->host = host;
    solver->progress = result;
    if (solver->stokes->rhs_norm == 0)
        array_zero(x);
    Remedy remedy = iterate(solver, x, result);
    if (remedy == REMEDY_DOUBLE) {
        host->changed(&solver->record);
        if (solver->precision != PRECISION_DOUBLE) {
            preconditioner_destroy(TAKE(solver->preconditioner));
            memory_trim();
            TRY(host->prepare(host->context));
        }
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

const SolverRecord *solver_record(const Solver *solver)
{
    return &solver->record;
}
