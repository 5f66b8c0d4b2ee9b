// An approximate inverse of an operator on one layout: a cycle, a direct solve, an inner iteration.
#pragma once

#include "field/field.h"

typedef struct Inverse Inverse;

// An implementation puts this first in its own struct.
struct Inverse {
    // Collective. From an additive right-hand side to a consistent solution. It may clear the
    // right-hand side where that is constrained.
    void (*apply)(Inverse *self, Field rhs, Field x);
    void (*release)(Inverse *self);
};

static inline void inverse_destroy(Inverse *inverse)
{
    if (inverse)
        inverse->release(inverse);
    memory_free(inverse);
}
DEFINE_OWNED(inverse, Inverse)

// What an inner iteration has done so far.
typedef struct {
    int64_t solves, iterations;
    int64_t shortfalls; // solves that reached their cap or broke down
} InnerCounts;
