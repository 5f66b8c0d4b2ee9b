// Integrals of the user's functions, by the four-point rule on every element of a layout.
#pragma once

#include "boundary/null_space.h"
#include "field/field.h"
#include "function/function.h"

// Collective. Adds `factor` times the integral of f v, in the solver's units of volume, to one
// component of an additive field. Refuses values that are not finite.
Status quadrature_add_load(Function *f, double factor, Field load, int component);

// Collective. The integral of the squared difference between one component of a consistent field
// and a function. In each part of the mesh where `constants` has a mode, their mean difference does
// not count.
double quadrature_squared_error(Function *exact, Field x, int component,
                                const NullSpace *constants);
