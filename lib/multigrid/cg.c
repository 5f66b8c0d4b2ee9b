#include "multigrid/cg.h"

void cg_solve(Operator *op, Inverse *preconditioner, double tolerance, int max_steps, Field rhs,
              Field x, InnerCounts *counts)
{
    SCOPED_FIELD Field residual = field_like(rhs), direction = field_like(rhs),
                       work = field_like(rhs);
    array_assign(residual.array, 1, rhs.array);
    array_zero(x.array);
    counts->solves++;
    double first = 0, previous = INFINITY;
    for (int step = 0;; step++) {
        preconditioner->apply(preconditioner, residual, work);
        const double square = field_dot(residual, work);
        first = step == 0 ? square : first;
        if (square <= tolerance * tolerance * first)
            return;
        if (step == max_steps)
            break;
        array_update(direction.array, square / previous, 1, work.array);
        op->apply(op, direction, work, NULL);
        const double curvature = field_dot(direction, work);
        if (!(curvature > 0))
            break;
        array_update(x.array, 1, square / curvature, direction.array);
        array_update(residual.array, 1, -square / curvature, work.array);
        counts->iterations++;
        previous = square;
    }
    counts->shortfalls++;
}
