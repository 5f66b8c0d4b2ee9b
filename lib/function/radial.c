#include "function/radial.h"

typedef struct {
    Function function;
    Function *pull;
    int axis;
} Inward;

static void evaluate(Function *self, const Points *points, double *values)
{
    const Inward *inward = (Inward *)self;
    inward->pull->evaluate(inward->pull, points, values);
    const double *const at[3] = {points->x, points->y, points->z};
    for (int p = 0; p < points->count; p++) {
        const double r = vec3_norm((Vec3){{at[0][p], at[1][p], at[2][p]}});
        values[p] *= r > 0 ? -at[inward->axis][p] / r : 0;
    }
}

static void release(Function *self)
{
    function_destroy(((Inward *)self)->pull);
}

Function *function_inward(Function *pull, int axis)
{
    Inward *inward = NEW(Inward, 1);
    *inward = (Inward){{.evaluate = evaluate, .release = release}, pull, axis};
    return &inward->function;
}
