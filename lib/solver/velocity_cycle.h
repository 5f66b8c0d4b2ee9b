// The multigrid cycle for the viscous block, on the AGCA operators (2.9).
#pragma once

#include "solver/settings.h"
#include "stokes/stokes.h"

typedef struct {
    Inverse *multigrid;
    Operator *finest; // unless the cycle is in double, and uses the Stokes system's
    Constraints *constraints[MAX_LEVEL]; // of the coarse levels
} VelocityCycle;

// Collective. Stored Galerkin matrices stay borrowed from the problem.
Status velocity_cycle_create(const Problem *problem, const Stokes *stokes, const Settings *settings,
                             InnerCounts *counts, VelocityCycle *cycle);
void velocity_cycle_release(VelocityCycle *cycle);
