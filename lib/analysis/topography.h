// Dynamic topography: how far a wall would have to rise for the weight of the displaced material to
// bear its normal stress.
//
//     h = (s - mean s) / (jump g . n),    s = sigma_nn + p0
//
// with the outward normal n and the hydrostatic pressure p0. That is -s / (jump g) on an upper wall
// and +s / (jump g) on a lower one. The mean is removed since the wall's volume is kept. It is that
// of the whole wall, which whole_walls.h finds without regard to names.
#pragma once

#include "analysis/whole_walls.h"
#include "field/solution.h"

// Of one side of the boundary.
typedef struct {
    int which;                          // TOP, BOTTOM or UPRIGHT
    double area;                        // its own
    double mean;                        // of s on its whole wall
    double least_gravity, most_gravity; // of |g . n|
    bool is_open;                       // it bears nothing, or just the hydrostatic pressure
} SideTopography;

typedef struct {
    const Sides *boundary; // borrowed from the solution
    double jumps[2];       // of the density across the TOP and the BOTTOM
    SideTopography *sides; // in the boundary's order
} Topography;

// Collective. The solution must have its walls.
Status topography_create(const Solution *solution, const double jumps[2], Topography **topography);
void topography_destroy(Topography *topography);
DEFINE_OWNED(topography, Topography)

static inline const SideTopography *topography_of(const Topography *topography, int side)
{
    return &topography->sides[sides_before(topography->boundary, side)];
}

// Refuses sides of which some have no topography; `name` is for that message.
Status topography_check(const Topography *topography, const Sides *sides, const char *name);

// At a point of a side that is TOP or BOTTOM.
static inline double topography_height(const Topography *topography, const SideTopography *side,
                                       WallNode at)
{
    return (at.stress + at.hydrostatic - side->mean) /
           (topography->jumps[side->which] * at.gravity);
}
