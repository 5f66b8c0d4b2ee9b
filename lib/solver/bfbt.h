// The diag(A)-BFBT approximation (4.2) of the inverse Schur complement:
//
//     Z^-1 (B W^-1 A W^-1 B^T) Z^-1,   with W = diag(A) and Z = B W^-1 B^T.
#pragma once

#include "operator/stokes.h"
#include "solver/settings.h"

// Collective. The inverse gives minus that, times Settings.schur_scale. It takes and returns fields
// in any precision, and works in the settings'. On failure the caller still destroys it.
Status bfbt_create(const Problem *problem, const Stokes *stokes, Field inverse_diagonal,
                   const Settings *settings, InnerReport *report, Inverse **inverse);
