// bench-peer: solves a sinker model as one would without agca, by assembled matrices and AMG.
#include "base/parallel.h"
#include "base/timer.h"
#include "tests/bench/peer/krylov.h"
#include "tests/bench/peer/tuning.h"
#include "tests/bench/stopwatch.h"
#include "tools/common/tool.h"

// Beyond this many cells per side, the entries of A overflow 32-bit indices.
enum { MAX_CELLS = 250 };

static int cells = 2, level = 4, shape = SINKER_BALL, sinkers = 8, max_iterations = 1000;
static double contrast = 1e6, tolerance = 1e-6, wall_weight = 2;
static bool product_only;

static Option options[] = {
    {"--cells", "N", "the macro cells per side of the cube (default 2)", .integer = &cells,
     .min = 1, .max = MAX_CELLS},
    {"--level", "L", "the velocity's refinement level (default 4)", .integer = &level, .min = 1,
     .max = 7},
    {"--model", "NAME", "eta1 to eta6, as in agca-viscosity (default eta4)", .choice = &shape,
     .choices = SINKER_NAMES, .choice_count = SINKER_SHAPE_COUNT},
    {"--sinkers", "N", "their number in eta5 and eta6 (default 8)", .integer = &sinkers, .min = 1,
     .max = 1e4},
    {"--contrast", "C", "of the viscosity (default 1e6)", .real = &contrast, .positive = true},
    {"--tol", "T", "the relative residual to reach (default 1e-6)", .real = &tolerance,
     .positive = true, .min = 1e-30, .max = 0.5},
    {"--max-iterations", "N", "give up after N iterations (default 1000)",
     .integer = &max_iterations, .min = 1, .max = 1e7},
    {"--wall-weight", "F", "the factor on W beside the walls (default 2)", .real = &wall_weight,
     .positive = true},
    {"--product", NULL, "only time the product with the viscous matrix", .flag = &product_only},
    {0},
};

typedef struct {
    Mat matrix;
    Vec x, y;
} Product;

static void multiply(void *context)
{
    const Product *product = context;
    PetscCallAbort(PETSC_COMM_WORLD, MatMult(product->matrix, product->x, product->y));
}

// The eliminated unknowns count too, as they do for agca, so the two rates compare like times.
static PetscErrorCode time_product(const System *system, Report *report)
{
    Product product = {.matrix = system->viscous};
    PetscCall(MatCreateVecs(system->viscous, &product.x, &product.y));
    PetscCall(VecSetRandom(product.x, NULL));
    const double unknowns = 3.0 * grid_node_count((Grid){system->velocity.cells, 0});
    const double rate = unknowns / stopwatch_seconds(multiply, &product);
    report_number(report, "unknowns_per_second", rate);
    progress("%.1f million unknowns per second", rate / 1e6);
    PetscCall(VecDestroy(&product.x));
    return VecDestroy(&product.y);
}

// The root mean square, on rank 0. A grid without a margin holds a pressure, whose mean is removed.
static PetscErrorCode measure_rms(Grid grid, int components, Vec field, double *rms)
{
    VecScatter gather;
    Vec whole;
    const PetscScalar *values;
    PetscCall(VecScatterCreateToZero(field, &gather, &whole));
    PetscCall(VecScatterBegin(gather, field, whole, INSERT_VALUES, SCATTER_FORWARD));
    PetscCall(VecScatterEnd(gather, field, whole, INSERT_VALUES, SCATTER_FORWARD));
    PetscCall(VecGetArrayRead(whole, &values));
    double square = 0;
    for (int c = 0; c < components && parallel_rank() == 0; c++) {
        const Integrals integrals = grid_integrate(grid, values + c, components);
        square += integrals.square - (grid.margin == 0 ? integrals.sum * integrals.sum : 0);
    }
    *rms = sqrt(square);
    PetscCall(VecRestoreArrayRead(whole, &values));
    PetscCall(VecScatterDestroy(&gather));
    return VecDestroy(&whole);
}

static PetscErrorCode report_solution(const System *system, const Solution *solution,
                                      Report *report)
{
    double velocity_rms = 0, pressure_rms = 0, work = 0;
    PetscCall(measure_rms(system->velocity, 3, solution->velocity, &velocity_rms));
    PetscCall(measure_rms(system->pressure, 1, solution->pressure, &pressure_rms));
    PetscCall(VecDot(system->load, solution->velocity, &work));
    report_bool(report, "converged", solution->converged);
    report_integer(report, "iterations", solution->iterations);
    report_number(report, "residual", solution->residual);
    report_number(report, "velocity_rms", velocity_rms);
    report_number(report, "pressure_rms", pressure_rms);
    report_number(report, "work", work);
    return 0;
}

// Forming Z counts as assembly, so it is no part of `seconds`.
static PetscErrorCode time_solve(System *system, Report *report, Solution *solution)
{
    Preconditioner preconditioner;
    PetscCall(preconditioner_assemble(system, wall_weight, &preconditioner));
    PetscCall(PetscBarrier(NULL));
    const double start = timer_now();
    PetscCall(preconditioner_set_up(&preconditioner));
    const double setup_seconds = parallel_max(timer_now() - start);
    PetscCall(krylov_solve(&preconditioner, tolerance, max_iterations, solution));
    const double seconds = parallel_max(timer_now() - start);
    const double peak = parallel_sum((double)memory_peak_resident());
    PetscCall(preconditioner_release(&preconditioner));

    report_number(report, "seconds", seconds);
    report_number(report, "setup_seconds", setup_seconds);
    report_integer(report, "peak_bytes", (int64_t)peak);
    progress("%d iterations, residual %.2e, %.2f s of which %.2f s set-up, %s",
             solution->iterations, solution->residual, seconds, setup_seconds,
             format_bytes(peak).text);
    PetscCall(report_solution(system, solution, report));
    PetscCall(VecDestroy(&solution->velocity));
    return VecDestroy(&solution->pressure);
}

static PetscErrorCode run_petsc(Report *report, Solution *solution)
{
    PetscCall(tuning_set_defaults(shape));
    PetscCall(PetscInitializeNoArguments());

    SCOPED Vec3 *centres = sinker_benchmark_centres(sinkers);
    const SinkerModel model = {.shape = shape,
                               .contrast = contrast,
                               .omega = shape == SINKER_SMOOTH_CUBE ? 10 : 200,
                               .radius = 0.1,
                               .centre_count = sinkers,
                               .centres = centres};
    System system;
    PetscCall(system_assemble(cells << level, &model, &system));
    PetscCall(product_only ? time_product(&system, report) : time_solve(&system, report, solution));
    PetscCall(system_release(&system));
    return PetscFinalize();
}

static Status run(Job *job)
{
    EXPECT(cells << level <= MAX_CELLS, "%d cells per side are too many; at most %d fit",
           cells << level, MAX_CELLS);
    TRY(tool_open(job, STAGE_NONE));
    Solution solution = {0};
    // PETSc has printed its error by now, and other ranks may be waiting for this one.
    if (run_petsc(job->report, &solution) != 0)
        MPI_Abort(MPI_COMM_WORLD, STATUS_BAD_INPUT);
    if (!product_only && !solution.converged)
        return FAIL(STATUS_NOT_CONVERGED, "not converged: the residual is %.1e after %d iterations",
                    solution.residual, solution.iterations);
    return STATUS_OK;
}

static const Tool TOOL = {
    .name = "bench-peer",
    .usage = "[OPTION]...",
    .summary = "Solve a sinker model in the unit cube with PETSc: FGMRES, BFBT and BoomerAMG on "
               "assembled matrices. PETSC_OPTIONS tunes the outer solver, and the inner ones under "
               "the prefixes velocity_ and z_.",
    .examples = "  mpirun -n 2 bench-peer --level 5 --model eta4 --json -\n"
                "  PETSC_OPTIONS='-velocity_pc_type gamg -ksp_monitor' bench-peer --level 4\n",
    .options = {options},
    .writes = WRITES_NOTHING,
    .needs_mpi = true,
    .run = run,
};

int main(int argc, char **argv)
{
    return tool_main(&TOOL, argc, argv);
}
