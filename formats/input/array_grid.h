// Grids and profiles in netCDF and HDF5: an array of values, and one of points for each dimension.
#pragma once

#include "formats/input/arrays.h"
#include "formats/input/grid_file.h"

Status array_grid_read(const Arrays *arrays, const GridQuery *query, Grid **grid);
