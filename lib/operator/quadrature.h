// Integrals of the user's functions, by the four-point rule on every element of a layout.
#pragma once

#include "coefficient/function.h"
#include "field/field.h"

// Collective. Adds `factor` times the integral of f v, in the solver's units of volume, to one
// component of an additive field. Refuses values that are not finite.
Status quadrature_add_load(Function *f, double factor, Field load, int component);

typedef struct {
    double mean, variance;
} Deviation;

// Collective. How one component of a consistent field differs from a function.
Deviation quadrature_deviation(Function *exact, Field x, int component);
