#include "background/force.h"

#include "base/simd.h"

static bool is_zero(Function *function, const Hull *hull, int region)
{
    double value = 0;
    return function_is_constant(function, hull->corner, hull->count, region, &value) && value == 0;
}

bool force_is_zero(const Force *force, const Hull *hull, int region)
{
    if (force->density && is_zero(force->density, hull, region))
        return true;
    for (int c = 0; c < 3; c++)
        if (force->field[c] && !is_zero(force->field[c], hull, region))
            return false;
    return true;
}

// Returns false if the values are known to be zero.
static inline bool evaluate(Function *function, const Points *points, const Hull *around,
                            double *values)
{
    double value = 0;
    if (function && !(around && function_is_constant(function, around->corner, around->count,
                                                     points->region, &value))) {
        function->evaluate(function, points, values);
        return true;
    }
    for (int p = 0; p < points->count; p++)
        values[p] = value;
    return value != 0;
}

VECTORISED void force_evaluate(const Force *force, const Points *points, const Hull *around,
                               double *const f[3])
{
    SCOPED double *density = force->density ? NEW(double, points->count) : NULL;
    if (density)
        evaluate(force->density, points, around, density);
    for (int c = 0; c < 3; c++)
        if (evaluate(force->field[c], points, around, f[c]) && density)
            for (int p = 0; p < points->count; p++)
                f[c][p] *= density[p];
}
