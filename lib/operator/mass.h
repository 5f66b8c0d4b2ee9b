// Integrals of finite element functions, in the solver's units.
#pragma once

#include "field/field.h"

// The integral of each basis function. Additive, in double.
Field mass_lumped(const Layout *layout);
// Collective. The integral of |x|^2, exactly, for a consistent field in double.
double mass_norm_squared(Field x);
