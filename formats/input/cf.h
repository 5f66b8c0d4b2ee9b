// What the attributes of the CF conventions say about a variable. Sections are those of CF 1.8.
#pragma once

#include "formats/input/arrays.h"
#include "function/grid.h"

// The coordinate that a variable holds, by its name and its attributes (4).
AxisName cf_axis_name(const Arrays *arrays, const Variable *variable);

// Reads all `count` values, unpacks them (8.1), and makes the missing ones NaN (2.5.1).
Status cf_read(const Arrays *arrays, const Variable *variable, int64_t count, double *values);
