// The multigrid cycle for the viscous block, on the AGCA operators (2.9).
//
// It works in double. In single precision, rounding in the velocity of a moving stiff body exerts
// forces that exceed the load from about level 5 at contrast 1e6, and FGMRES stalls.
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
