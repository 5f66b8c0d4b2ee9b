#include "solver/solver.h"

#include "base/timer.h"
#include "solver/bfbt.h"
#include "solver/deflation.h"
#include "solver/velocity_cycle.h"

// Viscous forces below this share of b take its place in the stopping rule.
static const double LEAST_SHARE = 0.1;
// No residual below this share of b is asked for: a load that is purely hydrostatic leaves no rest.
static const double LEAST_RESIDUAL = 1e-12;

struct Solver {
    const Stokes *stokes;
    KrylovOptions krylov;
    bool velocity_first;
    VelocityCycle cycle;
    Inverse *deflation; // optional
    Inverse *schur;
    Field rest; // the right-hand side of the second block
    InnerReport report;
};

static void apply(void *context, Array x, Array y)
{
    TIMED("Stokes operator");
    stokes_apply(((const Solver *)context)->stokes, x, y);
}

static void precondition(void *context, Array residual, Array direction)
{
    TIMED("Schur complement");
    const Solver *self = context;
    const Stokes *stokes = self->stokes;
    const Field momentum = stokes_velocity(stokes, residual),
                u = stokes_velocity(stokes, direction);
    const Field continuity = stokes_pressure(stokes, residual),
                p = stokes_pressure(stokes, direction);
    Inverse *viscous = self->deflation ? self->deflation : self->cycle.multigrid;
    if (self->velocity_first) {
        viscous->apply(viscous, momentum, u);
        divergence_apply(stokes->divergence, u, self->rest);
        array_update(self->rest.array, -1, 1, continuity.array);
        self->schur->apply(self->schur, self->rest, p);
    } else {
        self->schur->apply(self->schur, continuity, p);
        divergence_apply_transpose(stokes->divergence, -1, p, momentum, (Field){0}, self->rest);
        constraints_apply_slip(stokes->constraints, self->rest);
        viscous->apply(viscous, self->rest, u);
    }
}

static double reference(void *context, Array x, Array work)
{
    TIMED("Stokes operator");
    const Solver *self = context;
    const double whole = self->stokes->rhs_norm,
                 rest = stokes_viscous_forces(self->stokes, x, work);
    if (!(rest < LEAST_SHARE * whole))
        return whole;
    return fmin(whole, fmax(rest, LEAST_RESIDUAL / self->krylov.tolerance * whole));
}

Status solver_create(const Problem *problem, const Stokes *stokes, const Settings *settings,
                     Solver **solver)
{
    OWNED(solver) Solver *self = NEW(Solver, 1);
    self->stokes = stokes;
    self->krylov = settings->krylov;
    self->velocity_first = settings->velocity_first;
    {
        TIMED("set-up: velocity cycle");
        TRY(velocity_cycle_create(problem, stokes, settings, &self->report.coarsest, &self->cycle));
    }
    if (settings->deflate && problem->bodies->count > 0) {
        TIMED("set-up: stiff bodies");
        TRY(deflation_create(problem, stokes, self->cycle.multigrid, &self->deflation));
    }
    TIMED("set-up: Schur complement");
    self->rest = self->velocity_first
                     ? field_create(stokes->pressure, 1, settings->krylov.precision)
                     : field_create(stokes->velocity, 3, settings->krylov.precision);
    TRY(bfbt_create(stokes, self->cycle.multigrid, settings, &self->report, &self->schur));
    *solver = TAKE(self);
    return STATUS_OK;
}

void solver_destroy(Solver *solver)
{
    if (!solver)
        return;
    inverse_destroy(solver->schur);
    inverse_destroy(solver->deflation);
    velocity_cycle_release(&solver->cycle);
    field_destroy(&solver->rest);
    memory_free(solver);
}

void solver_run(Solver *solver, const KrylovMonitor *monitor, Array x, KrylovResult *result)
{
    TIMED("orthogonalisation");
    if (solver->stokes->rhs_norm == 0)
        array_zero(x);
    const LinearSystem system = {solver, solver->stokes->rhs, apply, precondition, reference};
    fgmres_solve(&system, &solver->krylov, monitor, x, result);
}

const InnerReport *solver_inner_report(const Solver *solver)
{
    return &solver->report;
}
