// What the name of a column or a variable says: "Depth (km)", "radius_m", "lat", "r/R".
#pragma once

#include "formats/input/span.h"
#include "function/grid.h"

// The coordinate is COORDINATE_NONE for a label that names none.
AxisName label_read(Span label);
// Reads a unit alone, such as "km" or "degrees_east". Only the latter kind implies a coordinate.
// Returns false if the text holds anything else.
bool label_read_unit(Span text, AxisName *name);
// Gives a name the unit, unless it has one or the unit does not suit its coordinate. An x or a y
// in degrees becomes a longitude or a latitude.
void label_add_unit(AxisName *name, Unit unit);

// Whether a label is `name` in any case, with or without a unit: "Density [kg/m3]", "eta_pa_s".
bool label_is(Span label, const char *name);
// The quantity that a label of values starts with, such as "density" for "rho (g/cm3)", or NULL if
// it is none of the well-known ones.
const char *label_quantity(Span label);
