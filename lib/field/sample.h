// Values of consistent fields away from the solver's layout: at points, and by macros.
#pragma once

#include "field/field.h"
#include "field/macro_solution.h"
#include "mesh/locator.h"

// Collective. The field's components at a point of the mesh.
void sample_at(Field field, Location location, double *values);

// Collective. The result is on mesh_share(). `mass` is additive, and may be absent.
MacroSolution *sample_to_macros(Field velocity, Field pressure, Field mass);
// Collective. Interpolates a solution of any level, which is on Domain.macros.
void sample_from_macros(const MacroSolution *solution, Field velocity, Field pressure);
