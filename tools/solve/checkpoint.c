#include "tools/solve/checkpoint.h"

#include "analysis/wall_stress.h"
#include "base/parallel.h"
#include "base/timer.h"
#include "field/sample.h"
#include "formats/io/path.h"
#include "formats/stage/solution_size.h"

#include <signal.h>

enum { ITERATIONS_PER_LINE = 10, SECONDS_PER_LINE = 2 };

static struct {
    SolutionView view;
    double interval;
} settings = {{.level = VIEW_LEVEL_DEFAULT}, INFINITY};

static volatile sig_atomic_t signalled;

Option checkpoint_options[] = {
    {"--view-level", "L", "show the solution in ParaView on this coarser level (default: its own)",
     .integer = &settings.view.level, .min = 0, .max = MAX_LEVEL},
    {"--stress", NULL, "add the strain rate and the stress to the output",
     .flag = &settings.view.stress},
    {"--checkpoint", "SECONDS",
     "save the iterate to the output at this interval, marked as not converged",
     .real = &settings.interval, .positive = true},
    {0},
};

static void note_signal(int number)
{
    signalled = true;
}

static void catch_signal(int number)
{
    sigaction(number, &(struct sigaction){.sa_handler = note_signal, .sa_flags = SA_RESTART}, NULL);
}

Status checkpoint_check_options(const Job *job)
{
    catch_signal(SIGUSR1);
    for (const Option *option = checkpoint_options; option->name; option++)
        TRY(options_only_with(job->options, option->name, job->output.path, "an output, -o"));
    const bool streams = checkpoint_wanted() &&
                         parallel_max(parallel_rank() == 0 && path_is_stream(job->output.path));
    EXPECT(!streams, "--checkpoint needs a file to replace, but -o names a stream");
    return STATUS_OK;
}

Status checkpoint_check_view(int level)
{
    EXPECT(settings.view.level <= level, "--view-level %d is above the problem's level, %d",
           settings.view.level, level);
    return STATUS_OK;
}

bool checkpoint_wanted(void)
{
    return isfinite(settings.interval);
}

Status checkpoint_check_room(const Job *job, const Mesh *mesh, const ViscositySummary *viscosity,
                             const Force *force, const Vertical *vertical)
{
    if (!job->output.path)
        return STATUS_OK;
    SolutionView view = settings.view;
    view.density = force->density;
    const bool mass = loading_has_mass(mesh, force, vertical);
    const double bytes = solution_size(job->input, mesh, viscosity, mass, view);
    const Status status = tool_require_room(job, STAGE_SOLUTION, bytes, checkpoint_wanted());
    if (status == STATUS_OK || view.level == 0)
        return status;
    view.level = 0;
    return FAIL(status, "%s; --view-level 0 would save %s", status_message(),
                format_bytes(bytes - solution_size(job->input, mesh, viscosity, mass, view)).text);
}

Status checkpoint_save(const Checkpoint *checkpoint, const Flow *flow,
                       const SolutionSummary *summary)
{
    if (!checkpoint->job->output.path)
        return STATUS_OK;
    TIMED("writing");
    const Loading *loading = checkpoint->loading;
    OWNED(solution)
    Solution *solution = sample_to_shards(flow->velocity, flow->pressure, loading->mass);
    OWNED(element_values) ElementValues *viscosity = NULL;
    TRY(viscosity_file_read_finest(checkpoint->job->input, solution->shards, &viscosity));
    SCOPED WallRows walls = wall_stress_compute(checkpoint->stokes, loading, flow, viscosity);
    SolutionView view = settings.view;
    view.density = loading->force->density;
    return solution_file_write(&checkpoint->job->output, solution, viscosity, &walls, summary,
                               view);
}

bool checkpoint_signalled(void)
{
    return parallel_max(signalled) > 0;
}

// A signal may reach the ranks at different times, and their clocks differ, so they vote.
static KrylovRequest step(void *context, int iteration, double residual)
{
    Checkpoint *checkpoint = context;
    const double now = timer_now();
    if (iteration % ITERATIONS_PER_LINE == 0 || now - checkpoint->last_shown > SECONDS_PER_LINE) {
        progress("iteration %4d: residual %.2e after %.1f s", iteration, residual,
                 now - checkpoint->started);
        checkpoint->last_shown = now;
    }
    const bool due = now - checkpoint->last_saved >= settings.interval;
    return (KrylovRequest)parallel_max(signalled ? KRYLOV_STOP
                                       : due     ? KRYLOV_SNAPSHOT
                                                 : KRYLOV_GO_ON);
}

// A checkpoint that fails is no reason to give up the solve.
static void snapshot(void *context, int iteration, double residual, Array x)
{
    Checkpoint *checkpoint = context;
    const Flow flow = stokes_to_flow(checkpoint->stokes, x);
    const SolutionSummary summary = {checkpoint->stokes->velocity->level, false, iteration,
                                     residual};
    if (checkpoint_save(checkpoint, &flow, &summary) == STATUS_OK)
        progress("saved iteration %d", iteration);
    else
        progress_warning("the checkpoint failed: %s", status_message());
    checkpoint->last_saved = timer_now();
}

KrylovMonitor checkpoint_start(Checkpoint *checkpoint, const Job *job, const Stokes *stokes,
                               const Loading *loading)
{
    const double now = timer_now();
    *checkpoint = (Checkpoint){job, stokes, loading, now, now, now};
    catch_signal(SIGTERM);
    return (KrylovMonitor){checkpoint, step, snapshot};
}
