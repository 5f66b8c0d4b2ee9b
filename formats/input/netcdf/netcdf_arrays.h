// Classic netCDF and netCDF-4, through the netCDF library.
#pragma once

#include "formats/input/netcdf/arrays.h"

// `group` is a path within the file, and empty for its root. Destroy `arrays` also after a failure.
Status netcdf_arrays_open(const char *path, const char *group, Arrays **arrays);
