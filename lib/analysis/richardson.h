// Richardson's estimate of the discretisation error of a quantity, from three levels.
//
// If the error falls like h^p, the changes d1 and then d2 from level to level shrink by 2^p, and
// the finest level is still d2 / (2^p - 1) from the limit. The elements give p = 2 for a smooth
// flow and p = 1 where a jump cuts them, so the observed order is kept between the two.
#pragma once

#include "base/vec3.h"

#include <stdbool.h>

enum { RICHARDSON_LEVELS = 3 };

typedef struct {
    double error; // of the finest level; where convergence is irregular, only the size of a change
    double order; // as observed; not a number if the changes oppose each other or vanish
    bool regular;
    Vec3 limit; // not a number unless regular
} Extrapolation;

// `values` go from coarse to fine; a scalar is a vector with one component. The error is relative
// to the finest value, or to `least_size` if that is more. It trusts no order above
// `highest_order`, if that is a number.
Extrapolation richardson_extrapolate(const Vec3 values[RICHARDSON_LEVELS], double least_size,
                                     double highest_order);
