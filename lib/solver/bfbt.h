// The diag(A)-BFBT approximation (4.2) of the inverse Schur complement:
//
//     Z^-1 (B W^-1 A W^-1 B^T) Z^-1,   with W = diag(A) and Z = B W^-1 B^T.
#pragma once

#include "solver/z_solver.h"

typedef struct Bfbt Bfbt;

// Collective. It borrows A and a field from the velocity cycle. On failure the caller still
// destroys it.
Status bfbt_create(const Stokes *stokes, const Inverse *multigrid, const Settings *settings,
                   InnerReport *report, Bfbt **bfbt);
void bfbt_destroy(Bfbt *bfbt);

// Collective. Gives minus that, times Settings.schur_scale. `scratch` is any finite velocity.
// Unless `leftover` is NULL, it receives z_solver_leftover() of the first solve.
void bfbt_apply(const Bfbt *bfbt, Field rhs, Field x, Field scratch, double *leftover);

// Borrowed.
ZSolver *bfbt_z_solver(const Bfbt *bfbt);
