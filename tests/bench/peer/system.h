// The assembled Stokes system K = [A B^T; B 0] of a sinker model with no-slip walls. The walls'
// velocities are eliminated. Each rank holds consecutive nodes of both grids.
#pragma once

#include "coefficient/sinker.h"
#include "tests/bench/peer/grid.h"

#include <petscmat.h>

typedef struct {
    Grid velocity, pressure;
    int first_node, node_count; // this rank's velocity nodes
    Mat viscous;                // A, with the three components of a node together
    Mat gradient;               // B^T, which serves for B too
    Vec load;
} System;

// Collective. `cells` counts the velocity grid's cells per side. With `whole_blocks`, A keeps the
// zeros in its 3 x 3 blocks, so that the rows of a node can share their column numbers.
PetscErrorCode system_assemble(int cells, const SinkerModel *model, bool whole_blocks,
                               System *system);
PetscErrorCode system_release(System *system);
