// agca-solve: solves the Stokes problem of an operators file.
#include "base/timer.h"
#include "boundary/boundary_velocity.h"
#include "formats/stage/mesh_file.h"
#include "formats/stage/operators_file.h"
#include "solver/footprint.h"
#include "solver/solver.h"
#include "tools/common/formulas.h"
#include "tools/common/solver_options.h"
#include "tools/common/table_function.h"
#include "tools/solve/checkpoint.h"
#include "tools/solve/density.h"
#include "tools/solve/physics.h"
#include "tools/solve/results.h"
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
    const Job *job; // borrowed
    Physics *physics;
    Results *results;
    Mesh *mesh;
    ViscositySummary *viscosity;
    Chain *initial;
    Plan plan;
    Domain *domain;
    Galerkin *galerkin;
    Stokes *stokes;
    Loading *loading; // only for an output
    Solver *solver;
    Array x;
} Run;

static void release(Run *run)
{
    array_destroy(&run->x);
    solver_destroy(run->solver);
    loading_destroy(run->loading);
    stokes_destroy(run->stokes);
    galerkin_destroy(run->galerkin);
    domain_destroy(run->domain);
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
    TRY(formulas_bind(job, run->mesh));
    TRY(physics_bind(run->physics, job, run->mesh, run->viscosity->origin.model));
    TRY(results_locate(run->results, run->mesh));
    // Resuming replaces the solution it starts from, but a report must not.
    TRY(tool_protect(&(Job){.json_path = job->json_path}, initial_path));
    if (initial_path)
        TRY(solution_file_open(initial_path, job->input, &run->initial, &(SolutionSummary){0}));

    ProblemSize size;
    TRY(solver_problem_size(job->input, run->mesh, run->viscosity, &size));
    size.ranks = parallel_size();
    size.checkpoints = checkpoint_wanted();
    size.lifted = boundary_velocity_given(run->physics->boundary);
    return solver_plan(&size, -parallel_max(-tool_memory_available()) * size.ranks, &run->plan);
}

static Status start_from_initial(Run *run)
{
    TIMED("reading");
    OWNED(macro_solution) MacroSolution *initial = NULL;
    TRY(solution_file_read(run->initial, run->mesh, run->domain->macros, &initial));
    stokes_from_solution(run->stokes, initial, run->x);
    return STATUS_OK;
}

// The fine data as read lives only as long as this takes.
static Status prepare_solver(void *context)
{
    Run *run = context;
    const Job *job = run->job;
    galerkin_destroy(TAKE(run->galerkin));
    OWNED(viscosity) Viscosity *viscosity = NULL;
    OWNED(bodies) Bodies *bodies = NULL;
    {
        TIMED("reading");
        const MacroSet macros = run->domain->macros;
        TRY(viscosity_file_read(job->input, run->mesh, macros, &viscosity));
        TRY(operators_file_read_galerkin(job->input, run->mesh, macros, &run->galerkin));
        TRY(operators_file_read_bodies(job->input, run->mesh, macros, &bodies));
    }
    Field load = {0};
    const Problem problem = {run->domain,
                             viscosity,
                             run->galerkin,
                             bodies,
                             run->viscosity->origin.reference,
                             run->physics->boundary,
                             &run->physics->force,
                             run->physics->vertical,
                             job->output.path ? &load : NULL};
    if (!run->stokes) {
        const Status status = stokes_create(&problem, &run->stokes);
        if (status == STATUS_OK && problem.body_load)
            run->loading = loading_create(run->stokes, &problem, load);
        field_destroy(&load);
        TRY(status);
        run->solver = solver_create(run->stokes, &run->plan);
    }
    TRY(solver_prepare(run->solver, &problem));
    // The solver has copied compact operators, but borrows full ones.
    if (run->galerkin->storage == STORAGE_COMPACT)
        galerkin_destroy(TAKE(run->galerkin));
    return STATUS_OK;
}

static Status set_up(Run *run)
{
    TIMED("set-up: problem");
    TRY(domain_create(run->mesh, run->plan.settings.depth, run->viscosity->variation,
                      &run->domain));
    TRY(prepare_solver(run));
    physics_report(run->physics, run->stokes, run->job->report);
    summary_of_setup(run->stokes, &run->plan.settings);
    run->x = stokes_vector(run->stokes);
    return run->initial ? start_from_initial(run) : STATUS_OK;
}

static Status diagnose(const Run *run, Diagnosis *diagnosis)
{
    OWNED_SET MacroSet share = mesh_share(run->mesh);
    OWNED(element_values) ElementValues *viscosity = NULL;
    TRY(viscosity_file_read_finest(run->job->input, run->mesh, share, &viscosity));
    *diagnosis = diagnosis_make(run->stokes, run->x, viscosity);
    return STATUS_OK;
}

static Status solve(Job *job)
{
    const double start = timer_now();
    __attribute__((cleanup(release))) Run run = {.job = job};
    TRY(tables_check_gaps(plan(job, &run)));
    TRY(tables_check_gaps(set_up(&run)));

    Checkpoint checkpoint;
    const SolverHost host = {checkpoint_start(&checkpoint, job, run.stokes, run.loading),
                             summary_of_change, prepare_solver, &run};
    const Traffic before = *parallel_traffic();
    SCOPED KrylovResult result = {0};
    TRY(solver_run(run.solver, &host, run.x, &result));
    if (result.reference < run.stokes->rhs_norm)
        physics_warn_of_background(run.physics);
    const Settings settings = solver_record(run.solver)->settings;
    summary_of_settings(run.stokes, &settings,
                        footprint_predict(&run.plan.size, &run.plan.settings).total, job->report);
    summary_of_iteration(&result, solver_record(run.solver), run.stokes->velocity, before,
                         job->report);
    const bool stuck = result.end == KRYLOV_OUT_OF_ITERATIONS || result.end == KRYLOV_STALLED;
    solver_destroy(TAKE(run.solver));
    Diagnosis diagnosis = {0};
    if (stuck)
        TRY(diagnose(&run, &diagnosis));

    // The file comes first: after a signal, time may be short.
    const Flow flow = stokes_to_flow(run.stokes, run.x);
    TRY(checkpoint_save(&checkpoint, &flow,
                        &(SolutionSummary){run.viscosity->level, result.end == KRYLOV_CONVERGED,
                                           result.iterations, result.residual}));
    results_report(run.results, run.stokes, &flow, job->report);
    summary_of_resources(timer_now() - start, job->report);
    if (job->output.path)
        progress("the solution is in '%s'", job->output.path);
    else
        progress("no solution was kept; -o FILE.hdf writes one");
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
                checkpoint_options, options},
    .max_arguments = 1,
    .writes = WRITES_ON_REQUEST,
    .needs_mpi = true,
    .run = solve,
};

int main(int argc, char **argv)
{
    return tool_main(&TOOL, argc, argv);
}
