#include "function/radial.h"

#include "base/simd.h"

typedef struct {
    Function function;
    Function *pull;
    int axis;
} Inward;

VECTORISED static void evaluate(Function *self, const Points *points, double *values)
{
    const Inward *inward = (Inward *)self;
    inward->pull->evaluate(inward->pull, points, values);
    const double *x = points->x, *y = points->y, *z = points->z;
    const double *along = (const double *[]){x, y, z}[inward->axis];
#pragma omp simd
    for (int p = 0; p < points->count; p++) {
        const double r = sqrt(x[p] * x[p] + y[p] * y[p] + z[p] * z[p]);
        values[p] *= -along[p] / (r > 0 ? r : 1);
    }
}

static bool is_large(const Function *self)
{
    return function_is_large(((const Inward *)self)->pull);
}

static void release(Function *self)
{
    function_destroy(((Inward *)self)->pull);
}

Function *function_inward(Function *pull, int axis)
{
    Inward *inward = NEW(Inward, 1);
    *inward =
        (Inward){{.evaluate = evaluate, .release = release, .is_large = is_large}, pull, axis};
    return &inward->function;
}
