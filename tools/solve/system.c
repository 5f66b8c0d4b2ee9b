#include "tools/solve/system.h"

#include "base/timer.h"
#include "formats/stage/operators_file.h"

static Status read_finest(System *system, Viscosity **viscosity, Bodies **bodies)
{
    TIMED("reading");
    const Chain *input = system->model.job->input;
    const Tiers *tiers = system->hierarchy->tiers;
    TRY(viscosity_file_read(input, tiers, viscosity));
    TRY(operators_file_read_galerkin(input, tiers, &system->galerkin));
    return operators_file_read_bodies(input, tiers_finest(tiers), bodies);
}

// The file's Galerkin operators and bodies belong to its finest viscosity, so this does again what
// agca-coarsen does. In compact storage it costs little to mark every macro.
static Status read_coarser(System *system, Viscosity **viscosity, Bodies **bodies)
{
    TIMED("reading");
    TRY(viscosity_file_read(system->model.job->input, system->hierarchy->tiers, viscosity));
    const int macro_count = system->model.mesh->macro_count;
    SCOPED bool *marked = NEW(bool, macro_count);
    for (int m = 0; m < macro_count; m++)
        marked[m] = true;
    system->galerkin = galerkin_form(*viscosity, marked, STORAGE_COMPACT);
    if (system->plan.size.body_count > 0)
        return bodies_find(*viscosity, bodies);
    *bodies = NEW(Bodies, 1);
    return STATUS_OK;
}

// The fine data as read lives only as long as this takes.
static Status prepare_solver(void *context)
{
    System *system = context;
    const Model *model = &system->model;
    const bool finest = system->plan.size.level == model->viscosity->level;
    galerkin_destroy(TAKE(system->galerkin));
    OWNED(viscosity) Viscosity *viscosity = NULL;
    OWNED(bodies) Bodies *bodies = NULL;
    TRY((finest ? read_finest : read_coarser)(system, &viscosity, &bodies));
    BodyLoad load = {0};
    const Problem problem = {system->hierarchy,
                             viscosity,
                             system->galerkin,
                             bodies,
                             model->viscosity->origin.reference,
                             model->physics->boundary,
                             &model->physics->force,
                             model->physics->vertical,
                             model->physics->as_is,
                             finest && model->job->output.path ? &load : NULL};
    if (!system->stokes) {
        const Status status = stokes_create(&problem, &system->stokes);
        if (status == STATUS_OK && problem.body_load)
            system->loading = loading_create(system->stokes, &problem);
        body_load_release(&load);
        TRY(status);
        system->solver = solver_create(system->stokes, &system->plan);
    }
    TRY(solver_prepare(system->solver, &problem));
    // The solver has copied compact operators, but borrows full ones.
    if (system->galerkin->storage == STORAGE_COMPACT)
        galerkin_destroy(TAKE(system->galerkin));
    return STATUS_OK;
}

Status system_set_up(System *system)
{
    TIMED("set-up: problem");
    const Plan *plan = &system->plan;
    TierShape shapes[MAX_LEVEL + 1];
    plan_tiers(&plan->size, &plan->settings, shapes);
    TRY(hierarchy_create(system->model.mesh, system->model.viscosity->variation, plan->size.level,
                         plan->settings.coarsest_level, shapes, &system->hierarchy));
    TRY(prepare_solver(system));
    system->x = stokes_vector(system->stokes);
    return STATUS_OK;
}

Status system_solve(System *system, KrylovMonitor monitor, void (*changed)(const SolverRecord *),
                    KrylovResult *result)
{
    const SolverHost host = {monitor, changed, prepare_solver, system};
    return solver_run(system->solver, &host, system->x, result);
}

void system_release(System *system)
{
    array_destroy(&system->x);
    solver_destroy(TAKE(system->solver));
    loading_destroy(TAKE(system->loading));
    stokes_destroy(TAKE(system->stokes));
    galerkin_destroy(TAKE(system->galerkin));
    hierarchy_destroy(TAKE(system->hierarchy));
}
