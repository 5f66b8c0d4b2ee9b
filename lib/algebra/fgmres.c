#include "algebra/fgmres.h"

#include "algebra/arnoldi.h"

#include <math.h>

// The residual is recomputed when it has fallen by this, if rounding has not called for it sooner.
static const double MOST_GAIN[PRECISION_COUNT] = {1e-10, 1e-5};
// A residual that has once hidden an error above its limit may hide more than the estimate sees,
// such as the slow mode behind a stall. From then on the error is aimed this much lower.
static const double DISTRUST = 0.05;
// The error is checked again when the residual has fallen by this, or sooner.
static const double LEAST_TARGET_STEP = 1e-3;

typedef struct {
    const LinearSystem *system;
    const KrylovOptions *options;
    const KrylovMonitor *monitor;
    Arnoldi *arnoldi;
    Array x, work; // in double
    Array direction;
} Iteration;

// Each vector in turn takes the place of the last, in the memory of `work`.
static Array packed_work(const Iteration *it)
{
    return (Array){it->work.data, it->system->packed_length, PRECISION_DOUBLE};
}

static double recompute_residual(const Iteration *it, bool x_is_zero)
{
    if (!x_is_zero)
        it->system->apply(it->system->context, it->x, it->work);
    array_update(it->work, x_is_zero ? 0 : -1, 1, it->system->rhs);
    return array_norm(it->work);
}

static Array pack_work(const Iteration *it)
{
    const Array packed = packed_work(it);
    it->system->pack(it->system->context, it->work, packed);
    return packed;
}

// Returns the estimate of the residual.
static double take_step(const Iteration *it)
{
    const LinearSystem *system = it->system;
    const ArnoldiStep step = arnoldi_next(it->arnoldi);
    const Array residual = {it->work.data, it->work.length, it->direction.precision};
    const bool widened = step.basis.precision != residual.precision;
    if (widened)
        array_assign(packed_work(it), 1, step.basis);
    system->unpack(system->context, widened ? packed_work(it) : step.basis, residual, true);
    system->precondition(system->context, residual, it->direction);
    system->pack(system->context, it->direction, step.direction);
    system->apply(system->context, it->direction, it->work);
    return arnoldi_extend(it->arnoldi, pack_work(it));
}

// Leaves it in `work`.
static void form_correction(const Iteration *it)
{
    const Array packed = packed_work(it);
    arnoldi_correction(it->arnoldi, packed);
    it->system->unpack(it->system->context, packed, it->work, false);
}

// Steps until the residual is to be recomputed, and returns whether to keep the subspace then. It
// sets `end` only if no more steps may follow.
static bool take_steps(const Iteration *it, double target, KrylovResult *result)
{
    const KrylovMonitor *monitor = it->monitor;
    KrylovRequest request = KRYLOV_GO_ON;
    while (arnoldi_size(it->arnoldi) < it->options->restart &&
           result->iterations < it->options->max_iterations) {
        const double estimate = take_step(it);
        if (!isfinite(estimate)) {
            result->end = KRYLOV_BREAKDOWN;
            break;
        }
        result->iterations++;
        LIST_PUSH(result->history, estimate);
        result->subspace = arnoldi_size(it->arnoldi);
        result->cancellation = arnoldi_cancellation(it->arnoldi);

        const double relative = estimate / result->reference;
        request = monitor->step ? monitor->step(monitor->context, result->iterations, relative)
                                : KRYLOV_GO_ON;
        if (request == KRYLOV_STOP)
            result->end = KRYLOV_STOPPED;
        if (request >= KRYLOV_RESTART || estimate <= fmax(target, arnoldi_rounding(it->arnoldi)))
            break;
        if (request == KRYLOV_SNAPSHOT) {
            form_correction(it);
            array_update(it->work, 1, 1, it->x);
            monitor->snapshot(monitor->context, result->iterations, relative, it->work);
        }
    }
    if (arnoldi_size(it->arnoldi) > 0) {
        form_correction(it);
        array_update(it->x, 1, 1, it->work);
    }
    return request != KRYLOV_RESTART && arnoldi_size(it->arnoldi) < it->options->restart;
}

static void scale_residuals(KrylovResult *result, double factor)
{
    for (size_t i = 0; i < result->history.count; i++)
        result->history.items[i] *= factor;
    result->residual *= factor;
}

static double error_aim(const KrylovResult *result, const KrylovOptions *options)
{
    return result->was_misled ? DISTRUST * options->error_aim : options->error_aim;
}

// Estimates the error if the residual is within the tolerance, and lowers the target as far as that
// error needs. Leaves the residual in `work` unless the solve has converged.
static void check_error(const Iteration *it, KrylovResult *result)
{
    const KrylovOptions *options = it->options;
    const double relative = result->residual / result->reference;
    result->error = 0;
    if (options->error_limit == 0 || !(relative > 0 && relative <= options->tolerance))
        return;
    result->error = it->system->error(it->system->context, it->x, it->work, it->direction);
    result->was_misled |= result->error > options->error_limit;
    if (result->error <= error_aim(result, options))
        return;
    result->target =
        relative * fmax(0.5 * error_aim(result, options) / result->error, LEAST_TARGET_STEP);
    recompute_residual(it, false);
}

// Why the solve ends at a recomputed residual. KRYLOV_OUT_OF_ITERATIONS means that nothing else
// does.
static KrylovEnd judge(const KrylovResult *result, const KrylovOptions *options, int misses)
{
    if (!isfinite(result->residual))
        return KRYLOV_BREAKDOWN;
    const bool goes_on =
        result->end == KRYLOV_OUT_OF_ITERATIONS && result->iterations < options->max_iterations;
    const bool at_floor = goes_on && misses == 2;
    double allowed = error_aim(result, options);
    if (at_floor || result->iterations >= options->max_iterations)
        allowed = at_floor && options->basis == PRECISION_DOUBLE ? options->error_limit
                                                                 : options->error_aim;
    if (result->residual <= options->tolerance * result->reference && result->error <= allowed)
        return KRYLOV_CONVERGED;
    return at_floor ? KRYLOV_ROUNDING : result->end;
}

// A reference below the norm of b only stands in for a test of the error. So where rounding forbids
// that residual, the error itself decides.
static void settle_for_error(const Iteration *it, KrylovResult *result)
{
    const KrylovOptions *options = it->options;
    const double whole = array_norm(it->system->rhs);
    if (options->error_limit == 0 || result->error > 0 ||
        result->residual > options->tolerance * whole)
        return;
    const double error = it->system->error(it->system->context, it->x, it->work, it->direction);
    if (error <= options->error_limit) {
        result->reference = whole;
        result->error = error;
        result->end = KRYLOV_CONVERGED;
    }
}

// While it runs, the residuals in the result are absolute.
void fgmres_solve(const LinearSystem *system, const KrylovOptions *options,
                  const KrylovMonitor *monitor, Array x, KrylovResult *result)
{
    const Precision precision = options->precision;
    OWNED(arnoldi)
    Arnoldi *arnoldi = arnoldi_create(system->packed_length, options->basis, precision);
    SCOPED_ARRAY Array work = array_create(x.length, PRECISION_DOUBLE),
                       direction = array_create(x.length, precision);
    const Iteration it = {system, options, monitor, arnoldi, x, work, direction};
    if (result->history.count == 0) {
        LIST_PUSH(result->history, 0);
        result->target = options->tolerance;
    }
    scale_residuals(result, result->reference);
    result->end = KRYLOV_OUT_OF_ITERATIONS;
    bool keep = false;
    double best = INFINITY;
    for (int misses = 0;;) {
        const bool x_is_zero = result->iterations == 0 && array_norm(x) == 0;
        result->reference = system->reference(system->context, x, work);
        result->residual = recompute_residual(&it, x_is_zero);
        const double estimate = result->history.items[result->iterations];
        result->history.items[result->iterations] = result->residual;
        check_error(&it, result);
        const double target = result->target * result->reference;

        const bool missed = result->iterations > 0 && result->residual > 1.05 * estimate;
        misses = missed && result->residual > 0.7 * best ? misses + 1 : 0;
        best = fmin(best, result->residual);
        result->end = judge(result, options, misses);
        if (result->end != KRYLOV_OUT_OF_ITERATIONS ||
            result->iterations == options->max_iterations)
            break;
        // After a miss, leave room for the rounding that caused it.
        const double aim = missed ? 0.5 * target : target;
        arnoldi_begin(arnoldi, pack_work(&it), keep && misses == 0);
        keep = take_steps(&it, fmax(aim, MOST_GAIN[options->basis] * result->residual), result);
    }
    if (result->end == KRYLOV_ROUNDING)
        settle_for_error(&it, result);
    if (result->reference > 0)
        scale_residuals(result, 1 / result->reference);
}
