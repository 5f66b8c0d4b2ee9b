#include "analysis/richardson.h"

// The changes of a regular quantity shrink by a factor in this range. At its lower end, first order
// gives half the true error. Beyond its upper end, the last change is small by chance.
static const double LEAST_SHRINKING = 1.5, MOST_SHRINKING = 8;
// They point the same way, within 45 degrees.
static const double LEAST_COSINE = 0.7;
// After a change by more than this share, no leading term rules the error.
static const double LARGEST_CHANGE = 0.25;

static double remainder_at(double order)
{
    return 1 / (exp2(fmin(fmax(order, 1), 2)) - 1);
}

Extrapolation richardson_extrapolate(const Vec3 values[RICHARDSON_LEVELS], double least_size,
                                     double highest_order)
{
    const Vec3 d1 = vec3_sub(values[1], values[0]), d2 = vec3_sub(values[2], values[1]);
    const double first = vec3_norm(d1), last = vec3_norm(d2);
    const double size = fmax(vec3_norm(values[2]), least_size);
    const bool aligned = vec3_dot(d1, d2) > LEAST_COSINE * first * last;

    Extrapolation result = {.order = aligned ? log2(first / last) : NAN,
                            .limit = {{NAN, NAN, NAN}}};
    result.regular = aligned && first >= LEAST_SHRINKING * last && first <= MOST_SHRINKING * last &&
                     last <= LARGEST_CHANGE * size;
    // Not even second order would shrink a change to less than a quarter.
    double error = fmax(last, first / 4);
    if (result.regular) {
        result.limit = vec3_step(values[2], remainder_at(result.order), d2);
        error *= remainder_at(fmin(result.order, highest_order));
    }
    result.error = error > 0 ? error / size : 0;
    return result;
}
