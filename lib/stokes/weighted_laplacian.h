// Z = B diag(weight) B^T of (4.2): a Laplacian on the pressure, with 65 entries in a row.
#pragma once

#include "stokes/stokes.h"

// Matrix-free. It borrows `weight` and `open`, which is from constraints_create_for_pressure(), and
// uses the velocity field `work` during a product.
Operator *weighted_laplacian_create(const Stokes *stokes, const Constraints *open, Field weight,
                                    Field work);

// Collective. The coefficient of the ordinary P1 Laplacian that bounds Z from above. The two agree
// on smooth pressures, so it serves as Z's coarse level. A slot per patch.
ElementValues *weighted_laplacian_coefficient(const Stokes *stokes, Field weight);
