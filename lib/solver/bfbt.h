// The diag(A)-BFBT approximation (4.2) of the inverse Schur complement:
//
//     Z^-1 (B W^-1 A W^-1 B^T) Z^-1,   with W = diag(A) and Z = B W^-1 B^T.
#pragma once

#include "operator/stokes.h"
#include "solver/settings.h"

// Collective. The inverse gives minus that, times Settings.schur_scale. It borrows A and a field
// from the velocity cycle. On failure the caller still destroys it.
Status bfbt_create(const Stokes *stokes, const Inverse *multigrid, const Settings *settings,
                   InnerReport *report, Inverse **inverse);
