// Dynamic topography: how far a wall would have to rise for the weight of the displaced material to
// bear its normal stress.
//
//     h = (s - mean s) / (jump g . n),    s = sigma_nn + p0
//
// with the outward normal n and the hydrostatic pressure p0. That is -s / (jump g) on an upper wall
// and +s / (jump g) on a lower one. The mean is removed since the wall's volume is kept.
#pragma once

#include "field/solution.h"

enum { TOP, BOTTOM };

typedef struct {
    const Sides *sides;                 // borrowed
    int which;                          // TOP or BOTTOM
    double jump;                        // of the density across it
    double area, mean;                  // the mean of s
    double least_gravity, most_gravity; // of |g . n|
    bool is_open;                       // it bears nothing, or just the hydrostatic pressure
} Topography;

// Collective. The solution must have its walls. `jumps` are those of the TOP and the BOTTOM.
// Refuses a wall that is neither; `name` is for that message.
Status topography_find(const Solution *solution, const Sides *sides, const char *name,
                       const double jumps[2], Topography *topography);

static inline double topography_height(const Topography *topography, WallNode at)
{
    return (at.stress + at.hydrostatic - topography->mean) / (topography->jump * at.gravity);
}
