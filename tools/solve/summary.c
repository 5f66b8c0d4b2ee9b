#include "tools/solve/summary.h"

#include "base/timer.h"
#include "field/exchange.h"

#include <inttypes.h>
#include <stdio.h>

int64_t summary_count_unknowns(const Stokes *stokes)
{
    return 3 * stokes->velocity->global_node_count + stokes->pressure->global_node_count;
}

void summary_of_setup(const Stokes *stokes, const Settings *settings)
{
    progress("%" PRId64 " unknowns on %d rank%s; %s kernels, "
             "%s precision preconditioner, coarsest level %d, restart %d",
             summary_count_unknowns(stokes), parallel_size(), parallel_size() == 1 ? "" : "s",
             SIMD_NAMES[simd_current()], PRECISION_NAMES[settings->krylov.precision],
             settings->coarsest_level, settings->krylov.restart);
}

void summary_of_settings(const Stokes *stokes, const Settings *settings, double predicted_bytes,
                         Report *report)
{
    report_integer(report, "dofs", summary_count_unknowns(stokes));
    report_integer(report, "ranks", parallel_size());
    report_integer(report, "restart", settings->krylov.restart);
    report_text(report, "precision", PRECISION_NAMES[settings->krylov.precision]);
    report_text(report, "basis_precision", PRECISION_NAMES[settings->krylov.basis]);
    report_text(report, "simd", SIMD_NAMES[simd_current()]);
    report_integer(report, "depth", settings->depth);
    report_integer(report, "coarsest_level", settings->coarsest_level);
    report_bool(report, "coarsest_replicated", settings->direct);
    report_open_array(report, "level_ranks");
    for (int l = stokes->hierarchy->finest; l > stokes->hierarchy->coarsest; l--)
        report_integer(report, NULL, stokes->hierarchy->tiers->shards[l]->team);
    report_close(report);
    report_number(report, "predicted_bytes", round(predicted_bytes));
}

static void describe_robust_z(const InnerReport *inner, char *text, size_t size)
{
    const BandSize *band = &inner->band;
    char part[128] = "";
    if (band->nodes > 0)
        snprintf(part, sizeof part, "%s the %" PRId64 " pressures at jumps in viscosity, and ",
                 band->pieces > 0 ? "solving directly for" : "no memory to solve directly for",
                 band->nodes);
    snprintf(text, size, "the solves with Z are too rough; %s%s", part,
             inner->z_amg_bytes > 0 ? "turning to AMG" : "no memory for AMG");
}

void summary_of_change(const SolverRecord *record)
{
    const Change *change = &record->changes.items[record->changes.count - 1];
    const Settings *settings = &record->settings;
    char text[256] = "";
    switch (change->remedy) {
    case REMEDY_PISTONS:
        snprintf(text, sizeof text,
                 "stiff rock seals soft rock in; solving directly for %d such piston%s",
                 record->inner.pistons.count, record->inner.pistons.count == 1 ? "" : "s");
        break;
    case REMEDY_ROBUST_Z:
        describe_robust_z(&record->inner, text, sizeof text);
        break;
    case REMEDY_LONGER_RESTART:
        snprintf(text, sizeof text, "lengthening the restart to %d", settings->krylov.restart);
        break;
    case REMEDY_MORE_SMOOTHING:
        snprintf(text, sizeof text, "progress is slow; smoothing the velocity with degree %d",
                 settings->after.degree);
        break;
    case REMEDY_ITERATED_Z:
        snprintf(text, sizeof text, "progress is slow; solving with Z by CG");
        break;
    default:
        snprintf(text, sizeof text, "single precision makes no more progress; going on in double");
    }
    progress("iteration %4d: %s", change->iteration, text);
}

static void report_changes(const SolverRecord *record, Report *report)
{
    report_open_array(report, "changes");
    for (size_t c = 0; c < record->changes.count; c++) {
        report_open_object(report, NULL);
        report_integer(report, "iteration", record->changes.items[c].iteration);
        report_text(report, "remedy", REMEDY_NAMES[record->changes.items[c].remedy]);
        report_close(report);
    }
    report_close(report);
    report_open_object(report, "band");
    report_integer(report, "nodes", record->inner.band.nodes);
    report_integer(report, "pieces", record->inner.band.pieces);
    report_close(report);
}

// Only the ranks that took part have counted.
static void report_inner(const char *key, const char *what, InnerCounts counts, Report *report)
{
    parallel_reduce(&counts, sizeof counts / sizeof(int64_t), MPI_INT64_T, MPI_MAX);
    report_open_object(report, key);
    report_integer(report, "solves", counts.solves);
    report_integer(report, "iterations", counts.iterations);
    report_integer(report, "shortfalls", counts.shortfalls);
    report_close(report);
    if (counts.shortfalls > 0)
        progress_warning("%" PRId64 " of %" PRId64
                         " inner solves %s reached their cap or broke down",
                         counts.shortfalls, counts.solves, what);
}

// The most of any rank.
static void report_traffic(const Layout *velocity, Traffic before, int iterations, Report *report)
{
    const Traffic now = *parallel_traffic();
    const double count = MAX(1, iterations);
    report_open_object(report, "per_rank");
    report_number(report, "neighbours", parallel_max(exchange_neighbour_count(velocity->exchange)));
    report_number(report, "messages_per_iteration",
                  parallel_max((double)(now.messages - before.messages) / count));
    report_number(report, "bytes_per_iteration",
                  parallel_max((double)(now.bytes_sent - before.bytes_sent) / count));
    report_number(report, "reductions_per_iteration",
                  (double)(now.reductions - before.reductions) / count);
    report_number(report, "peak_bytes", parallel_max((double)memory_peak_resident()));
    report_close(report);
}

void summary_of_iteration(const KrylovResult *result, const SolverRecord *record,
                          const Layout *velocity, Traffic before, Report *report)
{
    static const char *const outcomes[] = {
        [KRYLOV_CONVERGED] = "converged", [KRYLOV_OUT_OF_ITERATIONS] = "max-iterations",
        [KRYLOV_ROUNDING] = "rounding",   [KRYLOV_BREAKDOWN] = "breakdown",
        [KRYLOV_STALLED] = "stalled",     [KRYLOV_STOPPED] = "signal"};
    report_bool(report, "converged", result->end == KRYLOV_CONVERGED);
    report_text(report, "outcome", outcomes[result->end]);
    report_integer(report, "iterations", result->iterations);
    report_number(report, "residual", result->residual);
    if (result->error > 0)
        report_number(report, "algebraic_error", result->error);
    report_numbers(report, "history", result->history.items, (int)result->history.count);
    report_traffic(velocity, before, result->iterations, report);
    report_changes(record, report);
    const InnerReport *inner = &record->inner;
    report_open_object(report, "inner");
    report_inner("coarsest", "on the coarsest grid", inner->coarsest, report);
    report_inner("z", "with Z", inner->z, report);
    report_inner("z_coarsest", "on the coarsest grid of Z", inner->z_coarsest, report);
    report_close(report);
    progress("%s %d iterations, residual %.2e",
             result->end == KRYLOV_CONVERGED ? "converged in" : "NOT CONVERGED after",
             result->iterations, result->residual);
}

void summary_of_resources(double seconds, Report *report)
{
    const double peak = parallel_sum((double)memory_peak_resident());
    report_number(report, "seconds", seconds);
    report_integer(report, "peak_bytes", (int64_t)peak);
    progress("%.2f s and %s of memory; on rank 0:", seconds, format_bytes(peak).text);
    int count = 0;
    const TimerSection *sections = timer_sections(&count);
    report_open_object(report, "timings");
    for (const TimerSection *s = sections; s < sections + count; s++) {
        report_number(report, s->name, s->seconds);
        progress("  %-26s %8.3f s %3.0f %%", s->name, s->seconds, 100 * s->seconds / seconds);
    }
    report_close(report);
}

typedef struct {
    char text[256];
} CauseText;

static CauseText describe_cause(const Diagnosis *diagnosis)
{
    CauseText c = {""};
    if (diagnosis->cause == CAUSE_THIN_SOFT_LAYER || diagnosis->cause == CAUSE_THIN_STIFF_LAYER)
        snprintf(c.text, sizeof c.text,
                 ", by a %s layer that is thinner than the pressure grid resolves (its spacing is "
                 "%.3g). That is "
                 "the likely cause: raise --level, or thicken the layer",
                 diagnosis->cause == CAUSE_THIN_SOFT_LAYER ? "soft" : "stiff", diagnosis->amount);
    if (diagnosis->cause == CAUSE_STRETCH)
        snprintf(
            c.text, sizeof c.text,
            ", in cells that are stretched %.2g-fold. That is the likely cause: use a mesh whose "
            "cells have about equal sides",
            diagnosis->amount);
    if (diagnosis->cause == CAUSE_JUMP)
        snprintf(
            c.text, sizeof c.text,
            ", where the viscosity jumps by a factor of %.0e. That is the likely cause: narrow "
            "it with --min and --max of agca-viscosity",
            diagnosis->amount);
    return c;
}

// For a solve whose residual is within the tolerance.
static Status refuse_error(const KrylovResult *result, const Settings *settings)
{
    const char *advice = result->end == KRYLOV_OUT_OF_ITERATIONS      ? "Raise --max-iterations"
                         : settings->krylov.basis == PRECISION_SINGLE ? "Try --precision double"
                         : result->end == KRYLOV_ROUNDING
                             ? "Rounding allows no better; narrow the contrast with --min and "
                               "--max of agca-viscosity"
                             : "The iteration makes no more progress; narrow the contrast with "
                               "--min and --max of agca-viscosity";
    return FAIL(
        STATUS_NOT_CONVERGED,
        "not converged: the residual is %.1e, but far larger forces set its scale than those that "
        "move the soft rock, and the velocity in the soft rock may be off by %.2g %% or more. %s",
        result->residual, 100 * result->error, advice);
}

Status summary_verdict(const KrylovResult *result, const Settings *settings,
                       const Diagnosis *diagnosis)
{
    const double tolerance = settings->krylov.tolerance;
    const bool single = settings->krylov.basis == PRECISION_SINGLE;
    const bool restarted = result->iterations > settings->krylov.restart;
    if (result->end != KRYLOV_CONVERGED && result->end != KRYLOV_STOPPED && result->error > 0)
        return refuse_error(result, settings);
    switch (result->end) {
    case KRYLOV_CONVERGED:
        return STATUS_OK;
    case KRYLOV_ROUNDING:
        return FAIL(
            STATUS_NOT_CONVERGED,
            "not converged: rounding holds the residual at %.1e, above the tolerance %g. That "
            "floor grows with the viscosity contrast and the level; raise --tol or lower the "
            "contrast",
            result->residual, tolerance);
    case KRYLOV_BREAKDOWN:
        return FAIL(STATUS_NOT_CONVERGED,
                    "not converged: the iteration broke down after %d steps%s", result->iterations,
                    single ? "; try --precision double" : "");
    case KRYLOV_STOPPED:
        return FAIL(
            STATUS_NOT_CONVERGED,
            "not converged: a signal stopped the solve at residual %.1e; --initial resumes from a "
            "saved iterate",
            result->residual);
    default:
        return FAIL(STATUS_NOT_CONVERGED,
                    "not converged: the residual %s %.1e after %d iterations, above the tolerance "
                    "%g. It is largest at (%.4g, %.4g, %.4g)%s%s%s%s",
                    result->end == KRYLOV_STALLED ? "has stalled at" : "is", result->residual,
                    result->iterations, tolerance, diagnosis->place.c[0], diagnosis->place.c[1],
                    diagnosis->place.c[2], describe_cause(diagnosis).text,
                    result->end == KRYLOV_STALLED
                        ? ""
                        : ". If it was still falling, raise --max-iterations",
                    restarted ? ". A longer --restart may help, or marking more macros" : "",
                    restarted && single ? ", or --precision double" : "");
    }
}
