// The block-triangular preconditioner. That is the paper's (4.1),
//
//     p = -S^-1 r_p,   u = A^-1 (r_u - B^T p),
//
// or with the velocity first, u = A^-1 r_u and p = -S^-1 (r_p - B u). A^-1 is one multigrid cycle,
// and S^-1 is diag(A)-BFBT.
#pragma once

#include "solver/settings.h"
#include "stokes/stokes.h"

typedef struct Preconditioner Preconditioner;

// Collective, like all that follow. It borrows `stokes`, `report`, and any stored Galerkin
// matrices.
Status preconditioner_create(const Problem *problem, const Stokes *stokes, const Settings *settings,
                             InnerReport *report, Preconditioner **preconditioner);
void preconditioner_destroy(Preconditioner *preconditioner);
DEFINE_OWNED(preconditioner, Preconditioner)

// Takes up new polynomials for the velocity, and a new effort for Z.
void preconditioner_adapt(Preconditioner *preconditioner, const Settings *settings);

// It overwrites the residual. For `z_leftover`, see bfbt_apply().
void preconditioner_apply(const Preconditioner *preconditioner, Array residual, Array direction,
                          double *z_leftover);

// These two need the velocity first.

// The same, but only the direction's velocity is formed.
void preconditioner_apply_velocity(const Preconditioner *preconditioner, Array residual,
                                   Array direction);
// See pistons_find().
PistonReport preconditioner_find_pistons(Preconditioner *preconditioner, double room);
