// A small coarse space around the velocity cycle V: the rigid motions R of the stiff bodies.
//
// Bodies that share a coarse element are welded together on that level, or to a wall, so the cycle
// cannot move one alone. With E = R^T A R, this applies
//
//     c = E^-1 R^T r,   x = V (r - A R c),   x + R (c - E^-1 (A R)^T x).
#pragma once

#include "operator/stokes.h"
#include "solver/inverse.h"

// Collective. Borrows the cycle. A right-hand side must be free of forces normal to free-slip
// walls. On failure the caller still destroys the inverse.
Status deflation_create(const Problem *problem, const Stokes *stokes, Inverse *cycle,
                        Inverse **inverse);
