// agca-solve: solves the Stokes problem of an operators file.
#include "base/timer.h"
#include "boundary/boundary_velocity.h"
#include "field/sample.h"
#include "formats/stage/mesh_file.h"
#include "formats/stage/operators_file.h"
#include "solver/footprint.h"
#include "solver/solver.h"
#include "tools/common/solver_options.h"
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
    Physics *physics;
    Results *results;
    Mesh *mesh;
    ViscositySummary *viscosity;
    Chain *initial;
    Settings settings, fallback;
    double predicted_bytes;
    Domain *domain;
    Galerkin *galerkin;
    Stokes *stokes;
    Solver *solver;
    Array x;
} Run;

static void release(Run *run)
{
    array_destroy(&run->x);
    solver_destroy(run->solver);
    stokes_destroy(run->stokes);
    galerkin_destroy(run->galerkin);
    domain_destroy(run->domain);
    chain_destroy(run->initial);
    physics_destroy(run->physics);
    results_destroy(run->results);
    viscosity_summary_destroy(run->viscosity);
    mesh_destroy(run->mesh);
}

// Everything that can be refused before fine data is read.
static Status plan(Job *job, Run *run)
{
    TIMED("reading");
    TRY(checkpoint_check_options(job));
    TRY(physics_parse(job, &run->physics));
    TRY(results_parse(&run->results));
    TRY(status_agree(simd == AUTOMATIC ? STATUS_OK : simd_select(simd)));

    TRY(tool_open(job, STAGE_OPERATORS));
    TRY(mesh_file_read(job->input, &run->mesh));
    TRY(viscosity_file_summary(job->input, run->mesh, &run->viscosity));
    TRY(checkpoint_check_view(run->viscosity->level));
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
    TRY(solver_choose_settings(&size, -parallel_max(-tool_memory_available()) * size.ranks,
                               &run->settings, &run->fallback));
    run->predicted_bytes = footprint_predict(&size, &run->settings).total;
    return STATUS_OK;
}

static Status start_from_initial(Run *run)
{
    TIMED("reading");
    OWNED(macro_solution) MacroSolution *initial = NULL;
    TRY(solution_file_read(run->initial, run->mesh, run->domain->macros, &initial));
    sample_from_macros(initial, stokes_velocity(run->stokes, run->x),
                       stokes_pressure(run->stokes, run->x));
    stokes_from_flow(run->stokes, run->x);
    return STATUS_OK;
}

// The fine data as read lives only as long as this takes.
static Status build_solver(const Job *job, Run *run)
{
    solver_destroy(TAKE(run->solver));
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
    Function *const *force = run->physics->force;
    const Problem problem = {run->domain,
                             viscosity,
                             run->galerkin,
                             bodies,
                             run->viscosity->origin.reference,
                             run->physics->boundary,
                             {force[0], force[1], force[2]}};
    if (!run->stokes)
        TRY(stokes_create(&problem, &run->stokes));
    TRY(solver_create(&problem, run->stokes, &run->settings, &run->solver));
    // The solver has copied compact operators, but borrows full ones.
    if (run->galerkin->storage == STORAGE_COMPACT)
        galerkin_destroy(TAKE(run->galerkin));
    return STATUS_OK;
}

static Status set_up(const Job *job, Run *run)
{
    TIMED("set-up: problem");
    TRY(domain_create(run->mesh, run->settings.depth, run->viscosity->variation, &run->domain));
    TRY(build_solver(job, run));
    if (run->stokes->rhs_norm == 0)
        progress_warning("nothing drives the flow; give --force, a density or a boundary velocity");
    summary_of_setup(run->stokes, &run->settings);
    run->x = stokes_vector(run->stokes);
    return run->initial ? start_from_initial(run) : STATUS_OK;
}

// No rule foresees every problem that single precision is too coarse for.
static Status iterate(const Job *job, Run *run, const KrylovMonitor *monitor, KrylovResult *result)
{
    solver_run(run->solver, monitor, run->x, result);
    const bool failed = result->end == KRYLOV_STALLED || result->end == KRYLOV_ROUNDING ||
                        result->end == KRYLOV_BREAKDOWN;
    if (!failed || run->settings.krylov.patience == 0 || !isfinite(result->residual))
        return STATUS_OK;
    progress("single precision makes no more progress; going on in double");
    run->settings = run->fallback;
    TRY(build_solver(job, run));
    solver_run(run->solver, monitor, run->x, result);
    return STATUS_OK;
}

static Status solve(Job *job)
{
    const double start = timer_now();
    __attribute__((cleanup(release))) Run run = {0};
    TRY(plan(job, &run));
    TRY(set_up(job, &run));

    Checkpoint checkpoint;
    const KrylovMonitor monitor = checkpoint_start(&checkpoint, job, run.stokes);
    const Traffic before = *parallel_traffic();
    SCOPED KrylovResult result = {0};
    TRY(iterate(job, &run, &monitor, &result));
    if (result.reference < run.stokes->rhs_norm)
        physics_warn_of_background(run.physics);
    summary_of_settings(run.stokes, &run.settings, run.predicted_bytes, job->report);
    summary_of_iteration(&result, solver_inner_report(run.solver), run.stokes->velocity, before,
                         job->report);
    solver_destroy(TAKE(run.solver));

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
    return summary_verdict(&result, &run.settings);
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
    .options = {solver_options, physics_options, density_options, results_options,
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
