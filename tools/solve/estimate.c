#include "tools/solve/estimate.h"

#include "base/timer.h"
#include "solver/footprint.h"
#include "tools/common/table_function.h"
#include "tools/solve/accuracy.h"
#include "tools/solve/checkpoint.h"
#include "tools/solve/summary.h"

// The coarser levels' errors are up to 4 and 16 times the finest's, so their solves may end sooner
// by this factor. Beyond the loosest tolerance, a stall at a jump could pass for convergence.
static const double LOOSENING = 10, LOOSEST_TOLERANCE = 1e-5;

static bool wanted;

Option estimate_options[] = {
    {"--estimate-error", NULL,
     "also solve on the two coarser levels, to estimate the error of the results and extrapolate "
     "them",
     .flag = &wanted},
    {0},
};

// A solve on a coarser level.
typedef struct {
    int level, iterations;
    int64_t unknowns;
    Measures measures;
} Coarser;

Status estimate_check_level(int level)
{
    REQUIRE(!wanted || level >= RICHARDSON_LEVELS,
            "--estimate-error needs two levels below the problem's, which is %d; give "
            "agca-viscosity a --level of %d or more",
            level, RICHARDSON_LEVELS);
    return STATUS_OK;
}

// The user's choices hold, except for those that count levels.
static Status plan_coarser(const Plan *finest, const Mesh *mesh, int level, Plan *plan)
{
    *plan = *finest;
    plan->size.level = level;
    plan->size.unknowns = plan_count_unknowns(mesh, level);
    plan->size.storage = STORAGE_COMPACT;
    plan->size.checkpoints = false;
    plan->request.depth = plan->request.coarsest_level = AUTOMATIC;
    const double tolerance = finest->request.tolerance;
    plan->request.tolerance = fmax(tolerance, fmin(LOOSENING * tolerance, LOOSEST_TOLERANCE));
    TRY(plan_settings(&plan->size, &plan->request, &plan->settings));
    // The finest solve's coarsest grid would take as long to factorise again as all the rest.
    if (plan->settings.coarsest_level >= finest->settings.coarsest_level)
        plan->settings.coarsest_level = MAX(0, plan->settings.coarsest_level - 1);
    if (plan->request.restart == AUTOMATIC)
        footprint_fit_restart(&plan->size, plan->memory, SHORTEST_AUTOMATIC_RESTART,
                              &plan->settings);
    return STATUS_OK;
}

static KrylovRequest step(void *context, int iteration, double residual)
{
    return checkpoint_signalled() ? KRYLOV_STOP : KRYLOV_GO_ON;
}

static void ignore_change(const SolverRecord *record)
{
}

static Status solve_coarser(const System *finest, const Results *results, Coarser *coarser)
{
    __attribute__((cleanup(system_release))) System system = {.model = finest->model};
    TRY(plan_coarser(&finest->plan, finest->model.mesh, coarser->level, &system.plan));
    TRY(tables_check_gaps(system_set_up(&system)));
    SCOPED KrylovResult result = {0};
    TRY(system_solve(&system, (KrylovMonitor){.step = step}, ignore_change, &result));
    REQUIRE(result.end != KRYLOV_STOPPED, "a signal stopped the solve");
    REQUIRE(result.end == KRYLOV_CONVERGED, "the residual is still %.1e after %d iterations",
            result.residual, result.iterations);
    const Flow flow = stokes_to_flow(system.stokes, system.x);
    coarser->iterations = result.iterations;
    coarser->unknowns = summary_count_unknowns(system.stokes);
    coarser->measures = results_measure(results, system.stokes, &flow);
    progress("level %d, in %d iterations: rms velocity %.7g, rms pressure %.7g, work %.7g",
             coarser->level, result.iterations, coarser->measures.velocity_rms,
             coarser->measures.pressure_rms, flow.work);
    return STATUS_OK;
}

// The cheaper goes first, in case it fails.
static Status solve_both(const System *system, const Results *results, Coarser coarser[2])
{
    Report *report = system->model.job->report;
    Status status = STATUS_OK;
    report_open_array(report, "coarser_levels");
    for (Coarser *next = coarser; next < coarser + 2; next++) {
        if (solve_coarser(system, results, next) != STATUS_OK) {
            status = FAIL(STATUS_BAD_INPUT, "on level %d, %s", next->level, status_message());
            break;
        }
        report_open_object(report, NULL);
        report_integer(report, "level", next->level);
        report_integer(report, "dofs", next->unknowns);
        report_integer(report, "iterations", next->iterations);
        measures_report(&next->measures, report);
        report_close(report);
    }
    report_close(report);
    return status;
}

void estimate_error(const System *system, const Results *results, const Measures *finest,
                    bool converged)
{
    if (!wanted)
        return;
    const double start = timer_now();
    const Model *model = &system->model;
    Report *report = model->job->report;
    const int level = model->viscosity->level;
    Coarser coarser[2] = {{.level = level - 2}, {.level = level - 1}};
    const Status status = converged ? solve_both(system, results, coarser)
                                    : FAIL(STATUS_NOT_CONVERGED, "the solve did not converge");
    if (status == STATUS_OK)
        accuracy_report((Measures[]){coarser[0].measures, coarser[1].measures, *finest}, model,
                        report);
    else
        accuracy_report_unknown(status_message(), report);
    measures_release(&coarser[0].measures);
    measures_release(&coarser[1].measures);
    report_number(report, "estimate_seconds", timer_now() - start);
}
