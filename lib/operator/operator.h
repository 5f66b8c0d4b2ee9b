// A symmetric linear operator on a grid, as smoothers and multigrid see it.
#pragma once

#include "field/field.h"

// What to store in place of the product A x, so that a smoothing step takes one pass over memory.
//
//     without weight, additive:   y = rhs - A x
//     with weight, consistent:    y = keep_x x + keep_y y + step weight (rhs - A x)
//
// x, the old y and weight are consistent. rhs is additive; with a weight it may be absent. The
// weight may have one component for all.
typedef struct {
    Field rhs, weight;
    double keep_x, keep_y, step;
} Update;

typedef struct Operator Operator;

// An implementation puts this first in its own struct. Boundary conditions are not part of it.
struct Operator {
    const Layout *layout; // borrowed
    int components;
    Precision precision;
    // y = A x, additive, if `update` is NULL. Collective. x and y must differ.
    void (*apply)(Operator *self, Field x, Field y, const Update *update);
    // Additive.
    void (*diagonal)(Operator *self, Field diagonal);
    void (*release)(Operator *self);
};

static inline void linear_operator_destroy(Operator *op)
{
    if (op)
        op->release(op);
    memory_free(op);
}
DEFINE_OWNED(linear_operator, Operator)

static inline Field operator_field(const Operator *op)
{
    return field_create(op->layout, op->components, op->precision);
}
