#include "tools/solve/system.h"

#include "base/timer.h"
#include "formats/stage/operators_file.h"

static Status read_finest(System *system, Viscosity **viscosity, Bodies **bodies)
{
    TIMED("reading");
    const Chain *input = system->model.job->input;
    const Mesh *mesh = system->model.mesh;
    const MacroSet macros = system->domain->macros;
    TRY(viscosity_file_read(input, mesh, macros, viscosity));
    TRY(operators_file_read_galerkin(input, mesh, macros, &system->galerkin));
    return operators_file_read_bodies(input, mesh, macros, bodies);
}

// The file's Galerkin operators and bodies belong to its finest viscosity, so this does again what
// agca-coarsen does. In compact storage it costs little to mark every macro.
static Status read_coarser(System *system, Viscosity **viscosity, Bodies **bodies)
{
    TIMED("reading");
    const Chain *input = system->model.job->input;
    const Mesh *mesh = system->model.mesh;
    const MacroSet macros = system->domain->macros;
    const int level = system->plan.size.level;
    if (system->plan.size.body_count > 0) {
        OWNED_SET MacroSet share = mesh_share(mesh);
        OWNED(viscosity) Viscosity *shared = NULL;
        TRY(viscosity_file_read_coarser(input, mesh, share, level, &shared));
        *bodies = bodies_find(mesh, shared);
        bodies_move(*bodies, mesh, macros);
    } else {
        *bodies = NEW(Bodies, 1);
    }
    TRY(viscosity_file_read_coarser(input, mesh, macros, level, viscosity));
    SCOPED bool *marked = NEW(bool, macros.count);
    for (int slot = 0; slot < macros.count; slot++)
        marked[slot] = true;
    system->galerkin = galerkin_create(mesh, macros, *viscosity, marked, STORAGE_COMPACT);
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
    Field load = {0};
    const Problem problem = {system->domain,
                             viscosity,
                             system->galerkin,
                             bodies,
                             model->viscosity->origin.reference,
                             model->physics->boundary,
                             &model->physics->force,
                             model->physics->vertical,
                             finest && model->job->output.path ? &load : NULL};
    if (!system->stokes) {
        const Status status = stokes_create(&problem, &system->stokes);
        if (status == STATUS_OK && problem.body_load)
            system->loading = loading_create(system->stokes, &problem, load);
        field_destroy(&load);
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
    TRY(domain_create(system->model.mesh, system->plan.settings.depth,
                      system->model.viscosity->variation, &system->domain));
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
    domain_destroy(TAKE(system->domain));
}
