// Chebyshev iteration on the Jacobi-scaled operator, aimed at the top of its spectrum.
#pragma once

#include "boundary/constraints.h"
#include "operator/operator.h"

typedef struct {
    Operator *op;                   // borrowed
    const Constraints *constraints; // borrowed, or NULL
    Field scaling;                  // the inverse of the diagonal, adapted to the constraints
    double top;                     // an estimate from above of the largest eigenvalue
} Smoother;

// Collective, like all that follow. A `scalar` scaling is by the largest entry at each node.
Smoother smoother_create(Operator *op, const Constraints *constraints, bool scalar);
void smoother_destroy(Smoother *smoother);

// It damps the eigenvalues from top / range to top.
typedef struct {
    int degree;
    double range;
} Polynomial;

// At `factor` times the degree, it damps the square of that times the range as much.
static inline Polynomial polynomial_widened(Polynomial polynomial, double factor)
{
    return (Polynomial){(int)lround(factor * polynomial.degree),
                        factor * factor * polynomial.range};
}

// Each step writes into the other field and swaps the two, so the result is in `*x` and `*spare`
// is overwritten. From zero, the first step costs no product and swaps nothing.
void smoother_run(const Smoother *smoother, Polynomial polynomial, bool from_zero, Field rhs,
                  Field *x, Field *spare);
