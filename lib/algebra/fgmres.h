// Restarted flexible GMRES, preconditioned from the right.
//
// The subspace may be in single precision. The residual is recomputed in double before that
// rounding matters, so the final accuracy is that of double; see arnoldi.h.
#pragma once

#include "algebra/array.h"
#include "base/memory.h"

// Residuals and products are in a form whose plain dot products are the true ones.
typedef struct {
    void *context;
    Array rhs;
    // y = K x. x may be in single precision, but y and the arithmetic are in double.
    void (*apply)(void *context, Array x, Array y);
    // It may overwrite the residual.
    void (*precondition)(void *context, Array residual, Array direction);
    // The norm that the residual of x is to be compared with. `work` is scratch.
    double (*reference)(void *context, Array x, Array work);

    // The subspace holds its vectors packed, and both ways must work in place. Unpacking gives a
    // residual, or a vector that can be added to x.
    size_t packed_length;
    void (*pack)(void *context, Array whole, Array packed);
    void (*unpack)(void *context, Array packed, Array whole, bool as_residual);

    // Estimates the relative error of x from its residual, which it may overwrite, like
    // `direction`. It is needed only with an `error_limit`.
    double (*error)(void *context, Array x, Array residual, Array direction);
} LinearSystem;

typedef enum { KRYLOV_GO_ON, KRYLOV_SNAPSHOT, KRYLOV_RESTART, KRYLOV_STOP } KrylovRequest;

// Both are collective, and optional. `residual` is relative, and the estimate.
typedef struct {
    void *context;
    KrylovRequest (*step)(void *context, int iteration, double residual);
    // Gets a copy of the iterate, which it may change.
    void (*snapshot)(void *context, int iteration, double residual, Array x);
} KrylovMonitor;

typedef struct {
    double tolerance;
    int max_iterations;
    int restart;         // a monitor may change it
    Precision precision; // of the preconditioner and its directions
    Precision basis;     // no higher than that
    // Once the residual is within the tolerance, the solve goes on until the error is within its
    // aim. Where the rounding of double precision forbids that, its limit will do. Both may be
    // zero.
    double error_aim, error_limit;
} KrylovOptions;

typedef enum {
    KRYLOV_CONVERGED,
    KRYLOV_OUT_OF_ITERATIONS,
    KRYLOV_ROUNDING,  // the estimate falls, but the recomputed residual no longer follows
    KRYLOV_BREAKDOWN, // something was not finite
    KRYLOV_STALLED,   // for those who stop it for that reason
    KRYLOV_STOPPED,
} KrylovEnd;

// It starts as {0}, and may be SCOPED.
typedef struct {
    // Relative residuals, from before the first iteration on. Most are estimates.
    LIST(double) history;
    KrylovEnd end;
    int iterations;
    double residual, reference;
    double target;   // the relative residual that is aimed at: the tolerance, or less for the error
    double error;    // the estimate, if the latest residual was within the tolerance; else 0
    bool was_misled; // by a residual within the tolerance, with an error above its limit
    int subspace;    // the directions at hand
    double cancellation; // see arnoldi_cancellation()
} KrylovResult;

// Collective. Improves x, which is in double. A second call continues the result of the first.
void fgmres_solve(const LinearSystem *system, const KrylovOptions *options,
                  const KrylovMonitor *monitor, Array x, KrylovResult *result);
