// The assembled Stokes system K = [A B^T; B 0] of a sinker model with no-slip walls. The walls'
// velocities are eliminated. Each rank holds consecutive nodes of both grids.
#pragma once

#include "function/sinker.h"
#include "tests/bench/peer/grid.h"

#include <petscmat.h>

typedef struct {
    Grid velocity, pressure;
    int first_node, node_count; // this rank's velocity nodes
    Mat viscous;                // A, with the three components of a node together
    Mat gradient;               // B^T, which serves for B too
    Vec load;
} System;

// Collective. `cells` counts the velocity grid's cells per side. Zero entries are not
// stored, which makes products and AMG faster than with whole 3 x 3 blocks.
PetscErrorCode system_assemble(int cells, const SinkerModel *model, System *system);
PetscErrorCode system_release(System *system);
