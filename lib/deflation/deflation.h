// A small coarse space beside the velocity cycle: the rigid motions R of the stiff bodies.
//
// Bodies that share a coarse element are welded together on that level, or to a wall, so the cycle
// cannot move one alone. It starts instead from
//
//     x = R E^-1 R^T r,   with E = R^T A R.
//
// Each motion fades out around its body; see fading.h.
#pragma once

#include "multigrid/inverse.h"
#include "stokes/stokes.h"

// Collective. `coarsest_level` is the cycle's. A right-hand side must be free of forces normal to
// free-slip walls. The inverse stays NULL on failure, and if no body can move.
Status deflation_create(const Problem *problem, const Stokes *stokes, int coarsest_level,
                        Inverse **inverse);
