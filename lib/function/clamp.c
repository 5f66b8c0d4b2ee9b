#include "function/clamp.h"

typedef struct {
    Function function;
    Function *inner;
    double low, high;
} Clamp;

// Unlike fmin and fmax, comparisons let NaN through.
static double clamped(const Clamp *clamp, double value)
{
    return value < clamp->low ? clamp->low : value > clamp->high ? clamp->high : value;
}

static void evaluate(Function *self, const Points *points, double *values)
{
    const Clamp *clamp = (Clamp *)self;
    clamp->inner->evaluate(clamp->inner, points, values);
    for (int p = 0; p < points->count; p++)
        values[p] = clamped(clamp, values[p]);
}

static bool is_constant(Function *self, const Bounds *bounds, int region, double *value)
{
    const Clamp *clamp = (Clamp *)self;
    if (!clamp->inner->is_constant ||
        !clamp->inner->is_constant(clamp->inner, bounds, region, value))
        return false;
    *value = clamped(clamp, *value);
    return true;
}

static bool is_large(const Function *self)
{
    return function_is_large(((const Clamp *)self)->inner);
}

static void release(Function *self)
{
    function_destroy(((Clamp *)self)->inner);
}

Function *function_clamp(Function *inner, double low, double high)
{
    Clamp *clamp = NEW(Clamp, 1);
    *clamp = (Clamp){{evaluate, is_constant, release, is_large}, inner, low, high};
    return &clamp->function;
}
