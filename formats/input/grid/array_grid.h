// Grids and profiles in netCDF and HDF5: an array of values, and one of points for each dimension.
#pragma once

#include "formats/input/grid/grid_file.h"
#include "formats/input/netcdf/arrays.h"

// Reads the axes. The grid takes the file over to read its values from, unless this fails.
Status array_grid_read(Arrays **file, const GridQuery *query, Grid **grid);
