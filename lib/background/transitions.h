// The jumps and steep ramps of a function of height: the density interfaces of a background.
#pragma once

#include "background/piecewise.h"

typedef struct {
    Range heights; // of a jump, both are the same
    double rise;   // the value above, less the value below
} Transition;

typedef LIST(Transition) Transitions;

// The least rise or fall that counts as a transition with these heights.
typedef double LeastRise(const void *context, Range heights);

// Lists them upwards. A ramp reaches as far as the slope stays above a tenth of its peak, and runs
// across any jumps. The caller frees the list.
Transitions transitions_find(const Piecewise *f, LeastRise *least_rise, const void *context);

static inline bool transition_is_jump(const Transition *transition)
{
    return transition->heights.low == transition->heights.high;
}
