// The approximate inverse of Z = B W^-1 B^T inside BFBT.
//
// The geometric one smooths on Z itself, around a cycle for a sparse Laplacian that is close to Z.
// It has two blind spots: the modes at a jump that band.h describes, and soft regions, which
// conduct pressure, once a coarse element joins them. Z_ROBUST covers the first with the band, and
// the second with AMG for that cycle.
#pragma once

#include "solver/settings.h"
#include "stokes/stokes.h"

typedef struct ZSolver ZSolver;

// Collective, like all that follow. It borrows W^-1 in `weight`, and the velocity field `work`. On
// failure the caller still destroys the solver.
Status z_solver_create(const Stokes *stokes, Field weight, Field work, const Settings *settings,
                       InnerReport *report, ZSolver **solver);
void z_solver_destroy(ZSolver *solver);

// Takes up Settings.z_effort, as far as Settings.z_room allows. The report says what it got.
void z_solver_adapt(ZSolver *solver, const Settings *settings);

// From an additive right-hand side to a consistent solution.
void z_solve(ZSolver *solver, Field rhs, Field x);
// |rhs - Z x| / |rhs|, for the geometric solver.
double z_solver_leftover(ZSolver *solver, Field rhs, Field x);
