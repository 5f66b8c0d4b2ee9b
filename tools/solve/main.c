// agca-solve: solves the Stokes problem of an operators file.
#include "base/timer.h"
#include "boundary/boundary_velocity.h"
#include "boundary/planes.h"
#include "formats/stage/mesh_file.h"
#include "tools/common/blas_memory.h"
#include "tools/common/formulas.h"
#include "tools/common/solver_options.h"
#include "tools/common/table_function.h"
#include "tools/solve/checkpoint.h"
#include "tools/solve/density.h"
#include "tools/solve/estimate.h"
#include "tools/solve/load_report.h"
#include "tools/solve/summary.h"

static const char *initial_path;
static int simd = AUTOMATIC;

static Option options[] = {
    {"--initial", "SOLUTION", "start from a solution on the same mesh, of any level",
     .text = &initial_path},
    {"--simd", "NAME", "the kernels: baseline, avx2 or avx512 (default: the widest that runs here)",
     .choice = &simd, .choices = SIMD_NAMES, .choice_count = SIMD_COUNT},
    {0},
};

// What lives as long as the solve.
typedef struct {
    Physics *physics;
    Results *results;
    Mesh *mesh;
    ViscositySummary *viscosity;
    Chain *initial;
    System system;
    Measures measures;
} Run;

static void release(Run *run)
{
    measures_release(&run->measures);
    system_release(&run->system);
    chain_destroy(run->initial);
    physics_destroy(run->physics);
    results_destroy(run->results);
    formulas_release();
    viscosity_summary_destroy(run->viscosity);
    mesh_destroy(run->mesh);
}

// Everything that can be refused before fine data is read.
static Status plan(Job *job, Run *run)
{
    TIMED("reading");
    TRY(checkpoint_check_options(job));
    TRY(formulas_declare_fields());
    TRY(physics_parse(job, &run->physics));
    TRY(results_parse(&run->results));
    TRY(status_agree(simd == AUTOMATIC ? STATUS_OK : simd_select(simd)));

    TRY(tool_open(job, STAGE_OPERATORS));
    TRY(mesh_file_read(job->input, &run->mesh));
    TRY(viscosity_file_summary(job->input, run->mesh, &run->viscosity));
    TRY(checkpoint_check_view(run->viscosity->level));
    TRY(estimate_check_level(run->viscosity->level));
    TRY(formulas_bind(job, run->mesh));
    TRY(physics_bind(run->physics, job, run->mesh, run->viscosity->origin.model));
    TRY(results_locate(run->results, run->mesh));
    planes_flatten(run->physics->boundary, run->mesh);
    // Resuming replaces the solution it starts from, but a report must not.
    TRY(tool_protect(&(Job){.json_path = job->json_path}, initial_path));
    if (initial_path)
        TRY(solution_file_open(initial_path, job->input, &run->initial, &(SolutionSummary){0}));

    REQUIRE(
        parallel_max(!blas_memory_reserve()) == 0,
        "this solve needs 128 MiB for OpenBLAS alone, which ulimit -v or ulimit -d does not leave");
    ProblemSize size;
    TRY(solver_problem_size(job->input, run->mesh, run->viscosity, &size));
    size.ranks = parallel_size();
    size.checkpoints = checkpoint_wanted();
    size.lifted = boundary_velocity_given(run->physics->boundary);
    TRY(solver_plan(&size, -parallel_max(-tool_memory_available()) * size.ranks,
                    &run->system.plan));
    return checkpoint_check_room(job, run->mesh, run->viscosity, &run->physics->force,
                                 run->physics->vertical);
}

static Status start_from_initial(const Chain *file, const System *system)
{
    TIMED("reading");
    SolutionSummary summary;
    TRY(solution_file_summary(file, &summary));
    const Shards *patches = tiers_finest(system->hierarchy->tiers);
    OWNED(shards) Shards *shards = shards_above(patches, MIN(patches->depth, summary.level - 1));
    OWNED(solution) Solution *initial = NULL;
    TRY(solution_file_read(file, shards, &initial));
    stokes_from_solution(system->stokes, initial, system->x);
    return STATUS_OK;
}

static Status set_up(const Job *job, Run *run)
{
    System *system = &run->system;
    system->model = (Model){job, run->mesh, run->viscosity, run->physics};
    TRY(system_set_up(system));
    load_report(run->physics, system->stokes, job->report);
    summary_of_setup(system->stokes, &system->plan.settings);
    return run->initial ? start_from_initial(run->initial, system) : STATUS_OK;
}

static Status diagnose(const System *system, Diagnosis *diagnosis)
{
    OWNED(element_values) ElementValues *viscosity = NULL;
    TRY(viscosity_file_read_finest(system->model.job->input, tiers_finest(system->hierarchy->tiers),
                                   &viscosity));
    *diagnosis = diagnosis_make(system->stokes, system->x, viscosity);
    return STATUS_OK;
}

static Status solve(Job *job)
{
    const double start = timer_now();
    __attribute__((cleanup(release))) Run run = {0};
    TRY(tables_check_gaps(plan(job, &run)));
    TRY(tables_check_gaps(set_up(job, &run)));
    System *system = &run.system;

    Checkpoint checkpoint;
    const KrylovMonitor monitor =
        checkpoint_start(&checkpoint, job, system->stokes, system->loading);
    const Traffic before = *parallel_traffic();
    SCOPED KrylovResult result = {0};
    TRY(system_solve(system, monitor, summary_of_change, &result));
    if (solver_found_hydrostatic(system->solver))
        load_report_hydrostatic(run.physics);
    const Settings settings = solver_record(system->solver)->settings;
    summary_of_settings(system->stokes, &settings,
                        strategy_memory_bound(&system->plan, solver_record(system->solver)),
                        job->report);
    summary_of_iteration(&result, solver_record(system->solver), system->stokes->velocity, before,
                         job->report);
    const bool stuck = result.end == KRYLOV_OUT_OF_ITERATIONS || result.end == KRYLOV_STALLED;
    system->plan.trusts_z = settings.z_effort == Z_PLAIN; // for the estimate's solves
    solver_destroy(TAKE(system->solver));
    Diagnosis diagnosis = {0};
    if (stuck)
        TRY(diagnose(system, &diagnosis));

    // The file comes first: after a signal, time may be short.
    const Flow flow = stokes_to_flow(system->stokes, system->x);
    const SolutionSummary summary = {run.viscosity->level, result.end == KRYLOV_CONVERGED,
                                     result.iterations, result.residual};
    tool_note_output(job, checkpoint_save(&checkpoint, &flow, &summary));
    run.measures = results_report(run.results, system->stokes, &flow, job->report);
    system_release(system);
    estimate_error(system, run.results, &run.measures, result.end == KRYLOV_CONVERGED);
    summary_of_resources(timer_now() - start, job->report);
    if (!job->output.path)
        progress("no solution was kept; -o FILE.hdf writes one");
    else if (!job->output_error)
        progress("the solution is in '%s'", job->output.path);
    return summary_verdict(&result, &settings, &diagnosis);
}

static const Tool TOOL = {
    .name = "agca-solve",
    .usage = "[OPERATORS] [OPTION]...",
    .summary =
        "Solve the Stokes equations with the viscosity and the coarse operators of a file from "
        "agca-coarsen. Forces and boundary conditions are options, so one file serves many "
        "solves. The exit status is 3 if the solve does not converge.",
    .examples = "  mpirun -n 2 agca-solve operators.hdf -o solution.hdf\n"
                "  agca-solve operators.hdf --preset paper --tol 1e-7 --json report.json\n"
                "  agca-solve operators.hdf --bc all=free-slip --bc top=open --probe 0.5,0.5,0.5\n"
                "  agca-solve shell.hdf --density '-30*(z > 5e6)' --gravity radial:9.81\n",
    .options = {solver_options, physics_options, density_options, field_options, results_options,
                estimate_options, checkpoint_options, options},
    .max_arguments = 1,
    .writes = WRITES_ON_REQUEST,
    .needs_mpi = true,
    .run = solve,
};

int main(int argc, char **argv)
{
    return tool_main(&TOOL, argc, argv);
}
