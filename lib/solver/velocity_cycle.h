// The multigrid cycle for the viscous block, on the AGCA operators (2.9).
//
// It works in double, for two reasons. FGMRES relies on it being linear, to store half as many
// vectors. And in single precision, the rounding in a moving stiff body exerts forces that rival
// the load.
#pragma once

#include "operator/stokes.h"
#include "solver/settings.h"

typedef struct {
    Inverse *multigrid;
    Inverse *coarsest; // part of `multigrid`
    size_t tape_length;
    Constraints *constraints[MAX_LEVEL]; // of the coarse levels
} VelocityCycle;

// Collective. Stored Galerkin matrices stay borrowed from the problem.
Status velocity_cycle_create(const Problem *problem, const Stokes *stokes, const Settings *settings,
                             InnerCounts *counts, VelocityCycle *cycle);
void velocity_cycle_release(VelocityCycle *cycle);

// The next cycle records its coarsest solution on the tape, or replays it from there. That solve
// may be an iteration, but the rest of the cycle is linear.
void velocity_cycle_set_tape(const VelocityCycle *cycle, Array tape, bool replay);
