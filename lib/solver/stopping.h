// The two measures by which a Stokes solve has converged: a residual that is small beside the
// forces that drive the flow, and a velocity whose estimated error is small.
//
// The first alone is not enough. Where stiff rock is pushed or pulled, its forces set the scale,
// and a residual that is nothing to it may be all that moves the soft rock.
#pragma once

#include "solver/preconditioner.h"

typedef struct {
    const Stokes *stokes; // borrowed
    double tolerance;
    // Of the latest iterate:
    bool is_hydrostatic; // the pressure bears nine tenths of the load
    bool is_at_rest;     // it bears all, and the velocity is only rounding
} Stopping;

// Collective, like the next. The norm that the residual of x is compared with: that of b. If nine
// tenths of b drive no viscous flow, as under a hydrostatic load or a moving plate, the viscous
// forces take its place. `work` is scratch.
double stopping_reference(Stopping *stopping, Array x, Array work);

// The relative error of the same iterate's velocity, in the mean square over the nodes. It costs
// one velocity cycle, and overwrites the residual. `direction` is scratch.
double stopping_velocity_error(const Stopping *stopping, const Preconditioner *preconditioner,
                               Array x, Array residual, Array direction);
