// Tells from a variable's neighbours whether its dimensions run along plain coordinates. Sections
// are those of CF 1.8.
#pragma once

#include "formats/input/netcdf/arrays.h"
#include "table/axis_name.h"

// Whether a variable is among the auxiliary coordinates of `values` (5).
bool cf_is_auxiliary(const Arrays *arrays, const Variable *values, const Variable *variable);
// Whether a one-dimensional variable without a unit only counts its entries, from 0 or from 1.
bool cf_is_index(const Arrays *arrays, const Variable *variable);

// In these two, `scale` has the points of the dimension `d` of `values`.
// Refuses a curvilinear grid (5.2) and a parametric vertical coordinate (4.3.3). `scale` may be
// NULL.
Status cf_check_rectilinear(const Arrays *arrays, const Variable *values, int d,
                            const Variable *scale);
// The scale's name, with the system that a grid mapping gives it (5.6).
AxisName cf_mapped_name(const Arrays *arrays, const Variable *values, int d, const Variable *scale);
