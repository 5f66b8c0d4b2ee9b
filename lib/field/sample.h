// Values of consistent fields away from the solver's layout: at points, and by macros.
#pragma once

#include "field/field.h"
#include "field/macro_solution.h"

// The macro that holds a point, or -1. A point that is outside by rounding only counts as inside.
int sample_locate(const Mesh *mesh, Vec3 point);

// Collective. The field's components at a point of that macro.
void sample_at(Field field, int macro, Vec3 point, double *values);

// Collective. The result is on mesh_share().
MacroSolution *sample_to_macros(Field velocity, Field pressure);
// Collective. Interpolates a solution of any level, which is on Domain.macros.
void sample_from_macros(const MacroSolution *solution, Field velocity, Field pressure);
