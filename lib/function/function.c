#include "function/function.h"

void function_destroy(Function *function)
{
    if (function && function->release)
        function->release(function);
    memory_free(function);
}

double function_at(Function *function, Vec3 point, int region)
{
    double value = 0;
    function->evaluate(function, &(Points){1, &point.c[0], &point.c[1], &point.c[2], region},
                       &value);
    return value;
}

bool function_is_constant(Function *function, const Vec3 *corners, int corner_count, int region,
                          double *value)
{
    if (!function->is_constant)
        return false;
    Bounds bounds = {corners[0], corners[0]};
    for (int v = 1; v < corner_count; v++)
        for (int a = 0; a < 3; a++) {
            bounds.low.c[a] = MIN(bounds.low.c[a], corners[v].c[a]);
            bounds.high.c[a] = MAX(bounds.high.c[a], corners[v].c[a]);
        }
    return function->is_constant(function, &bounds, region, value);
}

bool function_is_large(const Function *function)
{
    return function && function->is_large && function->is_large(function);
}

typedef struct {
    Function function;
    double value;
} Constant;

static void evaluate_constant(Function *self, const Points *points, double *values)
{
    for (int p = 0; p < points->count; p++)
        values[p] = ((Constant *)self)->value;
}

static bool is_constant(Function *self, const Bounds *bounds, int region, double *value)
{
    *value = ((Constant *)self)->value;
    return true;
}

Function *function_constant(double value)
{
    Constant *constant = NEW(Constant, 1);
    *constant = (Constant){{.evaluate = evaluate_constant, .is_constant = is_constant}, value};
    return &constant->function;
}
