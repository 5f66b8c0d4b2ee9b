#include "solver/fgmres.h"

#include "solver/arnoldi.h"

#include <math.h>

// The residual is recomputed when it has fallen by this, if rounding has not called for it sooner.
static const double MOST_GAIN[PRECISION_COUNT] = {1e-10, 1e-5};

typedef struct {
    const LinearSystem *system;
    const KrylovOptions *options;
    const KrylovMonitor *monitor;
    Arnoldi *arnoldi;
    Array x, work; // in double
} Iteration;

static double recompute_residual(const Iteration *it, bool x_is_zero)
{
    if (!x_is_zero)
        it->system->apply(it->system->context, it->x, it->work);
    array_update(it->work, x_is_zero ? 0 : -1, 1, it->system->rhs);
    return array_norm(it->work);
}

// Steps until the residual is to be recomputed, and returns whether to keep the subspace then. It
// sets `end` only if no more steps may follow.
static bool take_steps(const Iteration *it, double target, KrylovResult *result)
{
    const LinearSystem *system = it->system;
    const KrylovMonitor *monitor = it->monitor;
    KrylovRequest request = KRYLOV_GO_ON;
    while (arnoldi_size(it->arnoldi) < it->options->restart &&
           result->iterations < it->options->max_iterations) {
        const ArnoldiStep step = arnoldi_next(it->arnoldi);
        system->precondition(system->context, step.basis, step.direction);
        system->apply(system->context, step.direction, it->work);
        const double estimate = arnoldi_extend(it->arnoldi, it->work);
        if (!isfinite(estimate)) {
            result->end = KRYLOV_BREAKDOWN;
            break;
        }
        result->iterations++;
        LIST_PUSH(result->history, estimate);

        const double relative = estimate / result->reference;
        request = monitor->step ? monitor->step(monitor->context, result->iterations, relative)
                                : KRYLOV_GO_ON;
        if (request == KRYLOV_STOP)
            result->end = KRYLOV_STOPPED;
        if (request >= KRYLOV_RESTART || estimate <= fmax(target, arnoldi_rounding(it->arnoldi)))
            break;
        if (request == KRYLOV_SNAPSHOT) {
            arnoldi_correct(it->arnoldi, it->x, it->work);
            monitor->snapshot(monitor->context, result->iterations, relative, it->work);
        }
    }
    arnoldi_correct(it->arnoldi, it->x, it->x);
    return request != KRYLOV_RESTART && arnoldi_size(it->arnoldi) < it->options->restart;
}

static void scale_residuals(KrylovResult *result, double factor)
{
    for (size_t i = 0; i < result->history.count; i++)
        result->history.items[i] *= factor;
    result->residual *= factor;
}

// Why the solve ends at a recomputed residual. KRYLOV_OUT_OF_ITERATIONS means that nothing else
// does.
static KrylovEnd judge(const KrylovResult *result, const KrylovOptions *options, double target,
                       int misses)
{
    if (result->residual <= target)
        return KRYLOV_CONVERGED;
    if (!isfinite(result->residual))
        return KRYLOV_BREAKDOWN;
    if (result->end != KRYLOV_OUT_OF_ITERATIONS || result->iterations >= options->max_iterations)
        return result->end;
    return misses == 2 ? KRYLOV_ROUNDING : KRYLOV_OUT_OF_ITERATIONS;
}

// While it runs, the residuals in the result are absolute.
void fgmres_solve(const LinearSystem *system, const KrylovOptions *options,
                  const KrylovMonitor *monitor, Array x, KrylovResult *result)
{
    OWNED(arnoldi)
    Arnoldi *arnoldi =
        arnoldi_create(x.length, options->precision, options->reserve ? options->restart : 0);
    __attribute__((cleanup(array_destroy))) Array work = array_create(x.length, PRECISION_DOUBLE);
    const Iteration it = {system, options, monitor, arnoldi, x, work};
    if (result->history.count == 0)
        LIST_PUSH(result->history, 0);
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
        const double target = options->tolerance * result->reference;

        const bool missed = result->iterations > 0 && result->residual > 1.05 * estimate;
        misses = missed && result->residual > 0.7 * best ? misses + 1 : 0;
        best = fmin(best, result->residual);
        result->end = judge(result, options, target, misses);
        if (result->end != KRYLOV_OUT_OF_ITERATIONS ||
            result->iterations == options->max_iterations)
            break;
        // After a miss, leave room for the rounding that caused it.
        const double aim = missed ? 0.5 * target : target;
        arnoldi_begin(arnoldi, work, keep && misses == 0);
        keep = take_steps(&it, fmax(aim, MOST_GAIN[options->precision] * result->residual), result);
    }
    if (result->reference > 0)
        scale_residuals(result, 1 / result->reference);
}
