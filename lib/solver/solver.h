// The Stokes solver: FGMRES with a block-triangular preconditioner. That is the paper's (4.1),
//
//     p = -S^-1 r_p,   u = A^-1 (r_u - B^T p),
//
// or with the velocity first, u = A^-1 r_u and p = -S^-1 (r_p - B u). A^-1 is one multigrid cycle,
// and S^-1 is diag(A)-BFBT.
#pragma once

#include "operator/stokes.h"
#include "solver/settings.h"

typedef struct Solver Solver;

// Collective, like all that follow. It borrows `stokes`, and any stored Galerkin matrices.
Status solver_create(const Problem *problem, const Stokes *stokes, const Settings *settings,
                     Solver **solver);
void solver_destroy(Solver *solver);
DEFINE_OWNED(solver, Solver)

// Improves x until |b - K x| <= tolerance |b|. If nine tenths of b drive no viscous flow, as under
// a hydrostatic load or a moving plate, the viscous forces take its place.
void solver_run(Solver *solver, const KrylovMonitor *monitor, Array x, KrylovResult *result);

const InnerReport *solver_inner_report(const Solver *solver);
