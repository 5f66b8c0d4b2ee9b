// Keeps the mean pressure of the soft rock from driving a flow along curved free-slip walls.
//
// The true normal of such a wall is not quite that of its facets, so a constant pressure pushes
// along it. That is a small error, unless stiff rock has sealed soft rock in, and given it a
// pressure that is larger than its stresses by the contrast. So B^T acts on these walls as if the
// pressure's mean were zero, in a mean that discounts stiff rock. B changes to match.
#pragma once

#include "boundary/constraints.h"
#include "boundary/null_space.h"
#include "operator/operator.h"

typedef struct SoftMean SoftMean;

// Collective, like all that follow. `constants` are the pressure's modes, and are borrowed.
SoftMean *soft_mean_create(const Boundary *boundary, const Constraints *constraints,
                           const NullSpace *constants, Operator *viscous, const Layout *pressure);
void soft_mean_destroy(SoftMean *soft_mean);

// Makes that mean zero in the closed parts of the mesh, where the pressure's constant is free.
void soft_mean_centre(const SoftMean *soft_mean, Field pressure);
// Completes additive products B^T p and B u. The pressure must be centred, and u must not cross the
// walls.
void soft_mean_correct(const SoftMean *soft_mean, Field u, Field p, Field momentum,
                       Field continuity);
