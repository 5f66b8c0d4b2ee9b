// What the attributes of the CF conventions say about a variable. Sections are those of CF 1.8.
#pragma once

#include "formats/input/netcdf/arrays.h"
#include "table/axis_name.h"

// The coordinate that a variable holds, by its name and its attributes (4).
AxisName cf_axis_name(const Arrays *arrays, const Variable *variable);

// How stored numbers become values.
typedef struct {
    double wrap; // added to negative numbers that are meant to be unsigned
    double scale, offset;
    Numbers missing[2];
    Range valid_stored, valid_unpacked;
} Packing;

Status cf_read_packing(const Arrays *arrays, const Variable *variable, Packing *packing);
// The same without a valid range. That of a coordinate is often stale, and none may be missing.
Status cf_read_axis_packing(const Arrays *arrays, const Variable *variable, Packing *packing);
// Unpacks numbers in place (8.1), and makes the missing ones NaN (2.5.1).
void cf_unpack(const Packing *packing, int count, double *values);
