// The diag(A)-BFBT approximation (4.2) of the inverse Schur complement:
//
//     Z^-1 (B W^-1 A W^-1 B^T) Z^-1,   with W = diag(A) and Z = B W^-1 B^T.
#pragma once

#include "operator/stokes.h"
#include "solver/settings.h"

// Collective. `viscous` is the finest smoother, with A and its diagonal. It and the two velocity
// fields in `work` are borrowed. On failure the caller still destroys the inverse.
Status bfbt_create(const Stokes *stokes, const Smoother *viscous, const Field work[2],
                   const Settings *settings, InnerReport *report, Inverse **inverse);
