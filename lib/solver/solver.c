#include "solver/solver.h"

#include "base/timer.h"
#include "solver/bfbt.h"
#include "solver/deflation.h"
#include "solver/multigrid.h"
#include "solver/velocity_cycle.h"

static const double HYDROSTATIC_SHARE = 0.1;
// No residual below this share of b is asked for: a load that is purely hydrostatic leaves no rest.
static const double LEAST_RESIDUAL = 1e-12;

struct Solver {
    const Stokes *stokes;
    KrylovOptions krylov;
    bool velocity_first;
    VelocityCycle cycle;
    Inverse *deflation; // optional
    Inverse *schur;
    Field work; // a velocity, if the pressure comes first
    InnerReport report;
};

static void apply(void *context, Array x, Array y)
{
    TIMED("Stokes operator");
    stokes_apply(((const Solver *)context)->stokes, x, y);
}

// What is kept of a direction is its pressure and the cycle's coarsest solution. Given those, its
// velocity is linear in the residual.
static Field kept_pressure(const Solver *self, Array kept)
{
    const Layout *layout = self->stokes->pressure;
    return (Field){array_slice(kept, 0, field_length(layout, 1)), layout, 1};
}

static void solve_velocity(const Solver *self, Array residual, Array kept, bool replay,
                           Array direction)
{
    const Stokes *stokes = self->stokes;
    const Field p = kept_pressure(self, kept);
    Field rhs = stokes_velocity(stokes, residual);
    if (!self->velocity_first) {
        divergence_apply_transpose(stokes->divergence, -1, p, rhs, (Field){0}, self->work);
        rhs = self->work;
        constraints_apply_slip(stokes->constraints, rhs);
    }
    velocity_cycle_set_tape(&self->cycle,
                            array_slice(kept, p.array.length, self->cycle.tape_length), replay);
    Inverse *viscous = self->deflation ? self->deflation : self->cycle.multigrid;
    viscous->apply(viscous, rhs, stokes_velocity(stokes, direction));
}

static void precondition(void *context, Array residual, Array kept, Array direction)
{
    TIMED("Schur complement");
    const Solver *self = context;
    const Stokes *stokes = self->stokes;
    const Field p = kept_pressure(self, kept), continuity = stokes_pressure(stokes, residual);
    if (self->velocity_first) {
        solve_velocity(self, residual, kept, false, direction);
        const Field rest = stokes_pressure(stokes, direction);
        divergence_apply(stokes->divergence, stokes_velocity(stokes, direction), rest);
        array_update(rest.array, -1, 1, continuity.array);
        self->schur->apply(self->schur, rest, p);
    } else {
        self->schur->apply(self->schur, continuity, p);
        solve_velocity(self, residual, kept, false, direction);
    }
    array_assign(stokes_pressure(stokes, direction).array, 1, p.array);
}

static void rebuild(void *context, Array residual, Array kept, Array direction)
{
    const Solver *self = context;
    solve_velocity(self, residual, kept, true, direction);
    array_assign(stokes_pressure(self->stokes, direction).array, 1,
                 kept_pressure(self, kept).array);
}

static double reference(void *context, Array x, Array work)
{
    TIMED("Stokes operator");
    const Solver *self = context;
    const double whole = self->stokes->rhs_norm,
                 rest = stokes_unbalanced_load(self->stokes, x, work);
    if (!(rest < HYDROSTATIC_SHARE * whole))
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
    if (!self->velocity_first)
        self->work = operator_field(stokes->viscous);
    TRY(bfbt_create(problem, stokes, multigrid_finest(self->cycle.multigrid)->scaling, settings,
                    &self->report, &self->schur));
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
    field_destroy(&solver->work);
    memory_free(solver);
}

KrylovResult solver_run(Solver *solver, const KrylovMonitor *monitor, Array x)
{
    TIMED("orthogonalisation");
    if (solver->stokes->rhs_norm == 0)
        array_zero(x);
    const LinearSystem system = {solver,
                                 solver->stokes->rhs,
                                 field_length(solver->stokes->pressure, 1) +
                                     solver->cycle.tape_length,
                                 apply,
                                 precondition,
                                 rebuild,
                                 reference};
    return fgmres_solve(&system, &solver->krylov, monitor, x);
}

const InnerReport *solver_inner_report(const Solver *solver)
{
    return &solver->report;
}
