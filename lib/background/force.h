// The force per volume, f = density * field. With a density, the field is gravity.
#pragma once

#include "function/function.h"
#include "geometry/map.h"

typedef struct {
    Function *density;  // NULL is one
    Function *field[3]; // NULL is zero
} Force;

// Whether it is known to vanish throughout a hull.
bool force_is_zero(const Force *force, const Hull *hull, int region);
// Writes its three components. `around` holds the points, or is NULL; it saves
// evaluating what is constant there.
void force_evaluate(const Force *force, const Points *points, const Hull *around,
                    double *const f[3]);
