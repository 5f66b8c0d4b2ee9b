// The block triangular preconditioner (4.1) with diag(A)-BFBT (4.2), on assembled matrices:
//
//     p = -Z^-1 B W^-1 A W^-1 B^T Z^-1 r_p,   Z = B W^-1 B^T
//     u = A^-1 (r_u - B^T p)
//
// The inverses are PETSc solvers, with the option prefixes `velocity_` and `z_`.
#pragma once

#include "tests/bench/peer/system.h"

#include <petscksp.h>

typedef struct {
    const System *system; // borrowed
    Vec weight;           // W^-1
    KSP velocity, z;
    Vec velocity_work[2], pressure_work;
} Preconditioner;

// Collective, like all that follow. This is assembly: it forms Z, and may change the storage of A.
// W is the diagonal of A, times `wall_weight` at the nodes beside a wall.
PetscErrorCode preconditioner_assemble(System *system, double wall_weight, Preconditioner *self);
// Builds the multigrid hierarchies.
PetscErrorCode preconditioner_set_up(const Preconditioner *self);
PetscErrorCode preconditioner_apply(const Preconditioner *self, Vec r_u, Vec r_p, Vec u, Vec p);
PetscErrorCode preconditioner_release(Preconditioner *self);
