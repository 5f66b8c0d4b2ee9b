// The outer iteration on K x = b: a PETSc solver without an option prefix.
#pragma once

#include "tests/bench/peer/preconditioner.h"

typedef struct {
    int iterations;
    double residual; // recomputed, and relative to the load
    bool converged;
    Vec velocity, pressure; // the caller destroys them
} Solution;

// Collective.
PetscErrorCode krylov_solve(const Preconditioner *preconditioner, double tolerance,
                            int max_iterations, Solution *solution);
