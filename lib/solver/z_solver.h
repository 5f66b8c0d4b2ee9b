// The approximate inverse of Z = B W^-1 B^T inside BFBT.
//
// The geometric one smooths on Z itself, around a cycle for a sparse Laplacian that is close to Z.
// That fails when several weak inclusions, which conduct pressure, share coarse elements. So it
// tests itself now and then, and if need be turns into CG around an AMG cycle for that Laplacian.
#pragma once

#include "operator/stokes.h"
#include "solver/settings.h"

// Collective. It borrows W^-1 in `weight`, and the velocity field `work`. On failure the caller
// still destroys the inverse.
Status z_solver_create(const Stokes *stokes, Field weight, Field work, const Settings *settings,
                       InnerReport *report, Inverse **inverse);
