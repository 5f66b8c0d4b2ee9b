// The load on open walls, and what the walls add to the work of the body force.
//
// With the background's pressure p0 taken out, a wall of total traction t bears t + p0 n. That is
// p0 n on one that is free, and nothing on one that is lithostatic.
#pragma once

#include "boundary/boundary.h"
#include "load/background.h"

// Collective. Adds `factor` times the integral of (t + p0 n) . v, in the user's units, to an
// additive field. Refuses values that are not finite.
Status traction_add_load(const Boundary *boundary, const Background *background, double factor,
                         Field load);

// Collective. What turns the work of the solver's load into the integral of f . u, in the user's
// units. The background's weight does the work of p0 u . n on the boundary, and t does not count.
double traction_work_correction(const Boundary *boundary, const Background *background,
                                Field velocity);

// A side of the macro mesh that is free of traction although it lies deep under the surface, and
// does not face upwards; or -1. The material would collapse through it.
int traction_find_unsupported(const Boundary *boundary, const Background *background,
                              const Vertical *vertical);
