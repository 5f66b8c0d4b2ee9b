#include "solver/preconditioner.h"

#include "base/timer.h"
#include "deflation/deflation.h"
#include "multigrid/multigrid.h"
#include "solver/bfbt.h"
#include "solver/pistons.h"
#include "solver/velocity_cycle.h"

struct Preconditioner {
    const Stokes *stokes;
    bool velocity_first;
    VelocityCycle cycle;
    Inverse *deflation; // optional
    Pistons *pistons;
    Bfbt *schur;
    Field rest; // the right-hand side of the second block
};

void preconditioner_apply_velocity(const Preconditioner *preconditioner, Array residual,
                                   Array direction)
{
    const Stokes *stokes = preconditioner->stokes;
    pistons_solve_velocity(preconditioner->pistons, stokes_velocity(stokes, residual),
                           stokes_pressure(stokes, residual), stokes_velocity(stokes, direction),
                           preconditioner->rest);
}

void preconditioner_apply(const Preconditioner *preconditioner, Array residual, Array direction,
                          double *z_leftover)
{
    TIMED("Schur complement");
    const Stokes *stokes = preconditioner->stokes;
    const Field momentum = stokes_velocity(stokes, residual),
                u = stokes_velocity(stokes, direction);
    const Field continuity = stokes_pressure(stokes, residual),
                p = stokes_pressure(stokes, direction);
    const Field rest = preconditioner->rest;
    Inverse *viscous = preconditioner->cycle.multigrid;
    if (preconditioner->velocity_first) {
        preconditioner_apply_velocity(preconditioner, residual, direction);
        bfbt_apply(preconditioner->schur, rest, p, momentum, z_leftover);
        pistons_add_pressure(preconditioner->pistons, p);
        stokes_centre_pressure(stokes, p);
    } else {
        bfbt_apply(preconditioner->schur, continuity, p, u, z_leftover);
        stokes_centre_pressure(stokes, p);
        divergence_apply_transpose(stokes->divergence, -1, p, momentum, (Field){0}, rest);
        constraints_apply_slip(stokes->constraints, rest);
        viscous->apply(viscous, rest, u);
    }
}

PistonReport preconditioner_find_pistons(Preconditioner *preconditioner, double room)
{
    return pistons_find(preconditioner->pistons, preconditioner->schur, preconditioner->rest, room);
}

void preconditioner_adapt(Preconditioner *preconditioner, const Settings *settings)
{
    multigrid_set_smoothing(preconditioner->cycle.multigrid, settings->before, settings->after,
                            settings->coarser);
    z_solver_adapt(bfbt_z_solver(preconditioner->schur), settings);
}

Status preconditioner_create(const Problem *problem, const Stokes *stokes, const Settings *settings,
                             InnerReport *report, Preconditioner **preconditioner)
{
    OWNED(preconditioner) Preconditioner *self = NEW(Preconditioner, 1);
    self->stokes = stokes;
    self->velocity_first = settings->velocity_first;
    {
        TIMED("set-up: velocity cycle");
        TRY(velocity_cycle_create(problem, stokes, settings, &report->coarsest, &self->cycle));
    }
    if (settings->deflate && problem->bodies->count > 0) {
        TIMED("set-up: stiff bodies");
        TRY(deflation_create(problem, stokes, settings->coarsest_level, &self->deflation));
        multigrid_surround(self->cycle.multigrid, self->deflation, NULL);
    }
    self->pistons = pistons_create(stokes, self->cycle.multigrid);
    TIMED("set-up: Schur complement");
    self->rest = self->velocity_first
                     ? field_create(stokes->pressure, 1, settings->krylov.precision)
                     : field_create(stokes->velocity, 3, settings->krylov.precision);
    TRY(bfbt_create(stokes, self->cycle.multigrid, settings, report, &self->schur));
    *preconditioner = TAKE(self);
    return STATUS_OK;
}

void preconditioner_destroy(Preconditioner *preconditioner)
{
    if (!preconditioner)
        return;
    bfbt_destroy(preconditioner->schur);
    pistons_destroy(preconditioner->pistons);
    inverse_destroy(preconditioner->deflation);
    velocity_cycle_release(&preconditioner->cycle);
    field_destroy(&preconditioner->rest);
    memory_free(preconditioner);
}
