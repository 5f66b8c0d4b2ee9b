#include "solver/fgmres.h"

#include "base/parallel.h"
#include "base/timer.h"

#include <math.h>

// A cycle's gain is bounded by the rounding in its basis, and in any case by this.
static const double ROUNDING[PRECISION_COUNT] = {1e-15, 3e-7},
                    MOST_GAIN[PRECISION_COUNT] = {1e-10, 1e-5};

// Basis vectors are stored as they come, with their lengths kept aside: that saves a pass over
// each.
typedef struct {
    const LinearSystem *system;
    int restart;
    Array *basis, *directions; // restart + 1 and restart of them
    Array work;                // in double
    double *lengths;
    double *overlaps;   // [j][i < j]: the cosines between basis vectors, which rounding leaves
    double *hessenberg; // [column][row], made triangular by the rotations
    double *cosines, *sines, *rhs;
    double *sums; // scratch
} Arnoldi;

// A run that does not fit should fail now, not after hours.
static Array *reserve_vectors(int count, size_t length, Precision precision)
{
    Array *vectors = NEW(Array, count + 1);
    for (int j = 0; j < count; j++) {
        vectors[j] = array_create(length, precision);
        array_reserve(vectors[j]);
    }
    return vectors;
}

static Arnoldi arnoldi_create(const LinearSystem *system, const KrylovOptions *options)
{
    const size_t size = (size_t)options->restart + 1, square = size * size;
    return (Arnoldi){
        .system = system,
        .restart = options->restart,
        .basis = reserve_vectors(options->restart + 1, system->rhs.length, options->precision),
        .directions = reserve_vectors(options->restart, system->rhs.length, options->precision),
        .work = array_create(system->rhs.length, PRECISION_DOUBLE),
        .lengths = NEW(double, size),
        .overlaps = NEW(double, square),
        .hessenberg = NEW(double, square),
        .cosines = NEW(double, size),
        .sines = NEW(double, size),
        .rhs = NEW(double, size),
        .sums = NEW(double, 2 * size)};
}

static void arnoldi_release(Arnoldi *a)
{
    for (int j = 0; j <= a->restart; j++) {
        array_destroy(&a->basis[j]);
        array_destroy(&a->directions[j]);
    }
    array_destroy(&a->work);
    void *arrays[] = {a->basis,   a->directions, a->lengths, a->overlaps, a->hessenberg,
                      a->cosines, a->sines,      a->rhs,     a->sums};
    for (int i = 0; i < LENGTH(arrays); i++)
        memory_free(arrays[i]);
}

static double *column_of(const Arnoldi *a, int j)
{
    return a->hessenberg + (size_t)j * (size_t)(a->restart + 1);
}

// Classical Gram-Schmidt, in two passes and two reductions. The first pass also measures how far
// the basis is from orthogonal, and correcting for that is as good as orthogonalising twice.
static void orthogonalise(Arnoldi *a, int j)
{
    TIMED("orthogonalisation");
    const int count = j + 1;
    double *h = column_of(a, j), *with_w = a->sums, *with_last = a->sums + count;
    array_dots(a->basis, count, a->work, with_w, with_last);
    parallel_reduce(a->sums, 2 * count, MPI_DOUBLE, MPI_SUM);
    a->lengths[j] = sqrt(with_last[j]);
    double square = 0;
    for (int i = 0; i < count; i++) {
        a->overlaps[(size_t)j * a->restart + i] = with_last[i] / (a->lengths[i] * a->lengths[j]);
        h[i] = with_w[i] /= a->lengths[i];
        square += h[i] * h[i];
    }
    for (int i = 0; i < count; i++)
        for (int k = 0; k < i; k++) {
            h[i] -= a->overlaps[(size_t)i * a->restart + k] * with_w[k];
            h[k] -= a->overlaps[(size_t)i * a->restart + k] * with_w[i];
        }

    // Any scale of about the right size keeps the lengths from drifting out of range.
    const double scale = square > 0 ? 1 / sqrt(square) : 1;
    for (int i = 0; i < count; i++)
        a->sums[i] = -scale * h[i] / a->lengths[i];
    a->lengths[count] = sqrt(
        parallel_sum(array_combine(a->basis[count], scale, a->work, a->basis, count, a->sums)));
    h[count] = a->lengths[count] / scale;
}

// Returns the residual norm after column j.
static double rotate(Arnoldi *a, int j)
{
    double *h = column_of(a, j);
    for (int i = 0; i < j; i++) {
        const double upper = a->cosines[i] * h[i] + a->sines[i] * h[i + 1];
        h[i + 1] = a->cosines[i] * h[i + 1] - a->sines[i] * h[i];
        h[i] = upper;
    }
    const double length = hypot(h[j], h[j + 1]);
    a->cosines[j] = h[j] / length;
    a->sines[j] = h[j + 1] / length;
    h[j] = length;
    a->rhs[j + 1] = -a->sines[j] * a->rhs[j];
    a->rhs[j] *= a->cosines[j];
    return fabs(a->rhs[j + 1]);
}

// The weights of the first `count` directions that minimise the residual. Borrowed.
static const double *best_weights(const Arnoldi *a, int count)
{
    double *y = a->sums;
    for (int i = count - 1; i >= 0; i--) {
        y[i] = a->rhs[i];
        for (int k = i + 1; k < count; k++)
            y[i] -= column_of(a, k)[i] * y[k];
        y[i] /= column_of(a, i)[i];
    }
    return y;
}

// The residual is a sum of basis vectors whose terms may be far larger than it, and that were each
// rounded.
static double rounding_error(const Arnoldi *a, int count)
{
    const double *y = best_weights(a, count);
    double square = 0;
    for (int j = 0; j < count; j++)
        square += pow(y[j] * a->sines[j] * column_of(a, j)[j], 2); // the entry below the diagonal
    return ROUNDING[a->basis->precision] * sqrt(square);
}

static void take_snapshot(const Arnoldi *a, int count, Array x, const KrylovMonitor *monitor,
                          int iteration, double residual)
{
    array_combine(a->work, 1, x, a->directions, count, best_weights(a, count));
    monitor->snapshot(monitor->context, iteration, residual, a->work);
}

static double recompute_residual(const Arnoldi *a, Array x, bool x_is_zero)
{
    if (!x_is_zero)
        a->system->apply(a->system->context, x, a->work);
    array_update(a->work, x_is_zero ? 0 : -1, 1, a->system->rhs);
    return array_norm(a->work);
}

// One cycle, from the recomputed residual. It sets `end` only if no other may follow.
static void run_cycle(Arnoldi *a, double target, int max_iterations, const KrylovMonitor *monitor,
                      Array x, KrylovResult *result)
{
    const LinearSystem *system = a->system;
    a->rhs[0] = result->residual;
    array_assign(a->basis[0], 1 / result->residual, a->work);
    int count = 0;
    while (count < a->restart && result->iterations < max_iterations) {
        system->precondition(system->context, a->basis[count], a->directions[count]);
        system->apply(system->context, a->directions[count], a->work);
        orthogonalise(a, count);
        const double estimate = rotate(a, count);
        if (!isfinite(estimate)) {
            result->end = KRYLOV_BREAKDOWN;
            break;
        }
        count++;
        result->iterations++;
        LIST_PUSH(result->history, estimate);

        const double relative = estimate / result->reference;
        const KrylovRequest request =
            monitor->step ? monitor->step(monitor->context, result->iterations, relative)
                          : KRYLOV_GO_ON;
        if (request == KRYLOV_STOP)
            result->end = KRYLOV_STOPPED;
        if (request == KRYLOV_STOP || estimate <= fmax(target, rounding_error(a, count)))
            break;
        if (request == KRYLOV_SNAPSHOT)
            take_snapshot(a, count, x, monitor, result->iterations, relative);
    }
    array_combine(x, 1, x, a->directions, count, best_weights(a, count));
}

static void scale_residuals(KrylovResult *result, double factor)
{
    for (size_t i = 0; i < result->history.count; i++)
        result->history.items[i] *= factor;
    result->residual *= factor;
}

static bool out_of_patience(const KrylovResult *result, int patience)
{
    const double *latest = &result->history.items[result->iterations];
    return patience > 0 && result->iterations >= patience && *latest > 0.5 * latest[-patience];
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
    if (misses == 2)
        return KRYLOV_ROUNDING;
    return out_of_patience(result, options->patience) ? KRYLOV_STALLED : KRYLOV_OUT_OF_ITERATIONS;
}

// While it runs, the residuals in the result are absolute.
void fgmres_solve(const LinearSystem *system, const KrylovOptions *options,
                  const KrylovMonitor *monitor, Array x, KrylovResult *result)
{
    __attribute__((cleanup(arnoldi_release))) Arnoldi a = arnoldi_create(system, options);
    if (result->history.count == 0)
        LIST_PUSH(result->history, 0);
    scale_residuals(result, result->reference);
    result->end = KRYLOV_OUT_OF_ITERATIONS;
    double best = INFINITY;
    for (int misses = 0;;) {
        const bool x_is_zero = result->iterations == 0 && array_norm(x) == 0;
        result->reference = system->reference(system->context, x, a.work);
        result->residual = recompute_residual(&a, x, x_is_zero);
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
        run_cycle(&a, fmax(aim, MOST_GAIN[options->precision] * result->residual),
                  options->max_iterations, monitor, x, result);
    }
    if (result->reference > 0)
        scale_residuals(result, 1 / result->reference);
}
