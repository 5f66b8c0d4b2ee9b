// Plain HDF5, as h5py writes it. The netCDF library fails on too many such files to read them.
#pragma once

#include "formats/input/netcdf/arrays.h"

bool hdf_is_file(const char *path);
// Whether an HDF5 file is netCDF-4, or like it says which axis each dimension of a dataset has.
bool hdf_is_netcdf(const char *path);

// `group` is a path within the file, and empty for its root. Destroy `arrays` also after a failure.
Status hdf_arrays_open(const char *path, const char *group, Arrays **arrays);
