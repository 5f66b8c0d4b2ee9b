// The unit-free rule for which macros get Galerkin coarse operators.
//
// A coarse element's Galerkin and DCA matrices differ by one factor: the mean of the finest
// viscosities in it, over its own. Bounding that factor bounds the spectral distance of the two
// operators. The paper's rule (2.8) needs no more than Viscosity.gradient.
#pragma once

#include "coefficient/viscosity.h"

#define DEFAULT_MAX_RATIO 1.5

// Collective. Per macro: the largest such factor, or inverse of one, on any coarse level. The
// caller frees it.
double *marking_ratios(const Viscosity *viscosity);
