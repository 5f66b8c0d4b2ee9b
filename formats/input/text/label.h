// What the name of a column or a variable says: "Depth (km)", "radius_m", "lat", "r/R".
#pragma once

#include "formats/input/text/span.h"
#include "table/axis_name.h"

// The coordinate is COORDINATE_NONE for a label that names none. It may still have a unit.
AxisName label_read(Span label);

// Whether a label is `name` in any case, with or without a unit: "Density [kg/m3]", "eta_pa_s".
bool label_is(Span label, const char *name);
// The quantity that a label of values starts with, such as "density" for "rho (g/cm3)", or NULL if
// it is none of the well-known ones.
const char *label_quantity(Span label);
