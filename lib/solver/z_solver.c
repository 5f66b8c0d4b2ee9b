#include "solver/z_solver.h"

#include "base/parallel.h"
#include "base/timer.h"
#include "coefficient/regroup.h"
#include "multigrid/cg.h"
#include "multigrid/multigrid.h"
#include "operator/elliptic.h"
#include "stokes/weighted_laplacian.h"

enum { MAX_CG_STEPS = 100 };
static const double CG_TOLERANCE = 0.03;

// BoomerAMG's bytes per row of the Laplacian, with its assembly: a fit to measurements.
static const double AMG_BYTES = 1500;

struct ZSolver {
    Inverse *cycle;
    InnerReport *report;
    // The rest is for the geometric solver.
    const Stokes *stokes;
    Field weight;
    ZEffort effort;
    Polynomial on_z, on_laplacian;
    Constraints *open;                   // on the pressure's own layout
    Constraints *constraints[MAX_LEVEL]; // of the Laplacian
    Operator *z;
    Inverse *band; // optional
};

void z_solve(ZSolver *solver, Field rhs, Field x)
{
    TIMED("Z solves");
    InnerCounts *counts = &solver->report->z;
    if (solver->effort == Z_ITERATED) {
        cg_solve(solver->z, solver->cycle, CG_TOLERANCE, MAX_CG_STEPS, rhs, x, counts);
        return;
    }
    solver->cycle->apply(solver->cycle, rhs, x);
    counts->solves += solver->effort == Z_ROBUST;
    counts->iterations += solver->effort == Z_ROBUST;
}

double z_solver_leftover(ZSolver *solver, Field rhs, Field x)
{
    TIMED("Z solves");
    const Field work = multigrid_spare(solver->cycle);
    solver->z->apply(solver->z, x, work, &(Update){.rhs = rhs});
    field_make_owned(work);
    const double left = array_norm(work.array);
    array_assign(work.array, 1, rhs.array);
    field_make_owned(work);
    return left > 0 ? left / array_norm(work.array) : 0;
}

// Smooths on Z, then on the Laplacian down to the level `bottom`, which `options` solve. The
// Laplacian's coarse coefficients are Galerkin's.
static Status create_cycle(const ZSolver *self, int bottom, const AssembledOptions *options,
                           Inverse **cycle)
{
    const Stokes *stokes = self->stokes;
    const Hierarchy *grids = stokes->hierarchy;
    Shards *const *shards = grids->tiers->shards;
    const int top = stokes->pressure->level;
    // Beside an open boundary the Laplacian is further from Z.
    const bool open = boundary_is_open(stokes->boundary);
    MultigridLevel levels[MAX_LEVEL + 1] = {{self->z, NULL, stokes->pressure,
                                             open ? Z_TWO_STEPS : Z_STEP,
                                             open ? Z_TWO_STEPS : self->on_z, true}};
    OWNED(element_values)
    ElementValues *values = weighted_laplacian_coefficient(stokes, self->weight);
    if (shards[top] != shards[top + 1]) {
        OWNED(element_values) ElementValues *spread = values;
        values = regroup_values(spread, shards[top + 1], shards[top]);
    }
    for (int l = top; l > bottom; l--) {
        levels[1 + top - l] = (MultigridLevel){elliptic_create(grids->layouts[l], 1,
                                                               &(Coefficients){values, .scale = 1},
                                                               self->z->precision),
                                               self->constraints[l],
                                               grids->restricted[l - 1],
                                               self->on_laplacian,
                                               self->on_laplacian,
                                               true};
        OWNED(element_values) ElementValues *finer = values;
        values = regroup_coarsened(finer, BLEND_MEAN, shards[l], shards[l - 1]);
    }
    Inverse *coarsest = NULL;
    const Status status = assembled_elliptic_create(
        grids->layouts[bottom], 1, &(Coefficients){values, .scale = 1}, self->constraints[bottom],
        stokes->pressure_modes, options, &coarsest);
    *cycle = multigrid_create(levels, 1 + top - bottom, grids->layouts[bottom], coarsest,
                              "Z solves", "Z solves");
    return status;
}

// The geometric cycle stays if there is no room, or if HYPRE cannot take the matrix.
static void turn_to_amg(ZSolver *self, double room)
{
    const Layout *layout = self->stokes->pressure;
    const double bytes = AMG_BYTES * (double)layout->global_node_count;
    const AssembledOptions options = {false, ALGEBRAIC_AMG, 0, &self->report->z_coarsest};
    OWNED(inverse) Inverse *cycle = NULL;
    if (bytes > room || create_cycle(self, layout->level, &options, &cycle) != STATUS_OK)
        return;
    inverse_destroy(self->cycle);
    self->cycle = TAKE(cycle);
    self->report->z_amg_bytes = bytes;
}

void z_solver_adapt(ZSolver *solver, const Settings *settings)
{
    if (solver->effort == Z_PLAIN && settings->z_effort != Z_PLAIN) {
        TIMED("set-up: Schur complement");
        BandSize *band = &solver->report->band;
        solver->report->z_amg_bytes = 0;
        solver->band = band_create(solver->stokes, solver->weight, settings->z_room, band);
        turn_to_amg(solver, settings->z_room - band->bytes);
        multigrid_surround(solver->cycle, solver->band, solver->band);
    }
    if (settings->z_effort == Z_ITERATED) // CG wants a symmetric cycle
        multigrid_set_smoothing(solver->cycle, Z_TWO_STEPS, Z_TWO_STEPS, solver->on_laplacian);
    solver->effort = settings->z_effort;
}

static Status create_algebraic(const Stokes *stokes, Field weight, const Settings *settings,
                               InnerReport *report, Inverse **inverse)
{
    SCOPED_FIELD Field diagonal = field_create(stokes->pressure, 1, weight.array.precision);
    divergence_diagonal(stokes->divergence, weight, false, diagonal);
    field_make_consistent(diagonal);
    SCOPED_FIELD Field pins = null_space_pins(stokes->pressure_modes, diagonal);
    const AssembledOptions options = {
        false, settings->z_method == Z_AMG ? ALGEBRAIC_AMG : ALGEBRAIC_AGGRESSIVE_AMG,
        settings->z_tolerance, &report->z};
    TRY(assembled_z_create(stokes->divergence, weight, stokes->constraints, pins, &options,
                           inverse));
    // The product's factors leave holes in the heap that are too small for Krylov vectors.
    memory_trim();
    return STATUS_OK;
}

Status z_solver_create(const Stokes *stokes, Field weight, Field work, const Settings *settings,
                       InnerReport *report, ZSolver **solver)
{
    ZSolver *self = *solver = NEW(ZSolver, 1);
    *self = (ZSolver){.report = report,
                      .stokes = stokes,
                      .weight = weight,
                      .on_z = settings->on_z,
                      .on_laplacian = settings->on_laplacian};
    if (settings->z_method != Z_GEOMETRIC)
        return create_algebraic(stokes, weight, settings, report, &self->cycle);
    for (int l = settings->coarsest_level; l <= stokes->pressure->level; l++)
        self->constraints[l] =
            constraints_create_for_pressure(stokes->hierarchy->layouts[l], stokes->boundary);
    self->open = constraints_create_for_pressure(stokes->pressure, stokes->boundary);
    self->z = weighted_laplacian_create(stokes, self->open, weight, work);
    const AssembledOptions options = {settings->direct, ALGEBRAIC_AMG, 0, &report->z_coarsest};
    TRY(create_cycle(self, settings->coarsest_level, &options, &self->cycle));
    z_solver_adapt(self, settings);
    return STATUS_OK;
}

void z_solver_destroy(ZSolver *solver)
{
    if (!solver)
        return;
    inverse_destroy(solver->cycle);
    inverse_destroy(solver->band);
    linear_operator_destroy(solver->z);
    constraints_destroy(solver->open);
    for (int l = 0; l < MAX_LEVEL; l++)
        constraints_destroy(solver->constraints[l]);
    memory_free(solver);
}
