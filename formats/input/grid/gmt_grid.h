// The netCDF grids of GMT 3. They give the ranges and the counts of x and y, and the values in one
// dimension, row by row from the largest y.
#pragma once

#include "formats/input/grid/grid_file.h"
#include "formats/input/netcdf/arrays.h"

bool gmt_is_grid(const Arrays *arrays);
// The grid takes the arrays over.
Status gmt_grid_read(Arrays **file, const GridQuery *query, Grid **result);
