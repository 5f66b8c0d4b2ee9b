// A variable of a netCDF or HDF5 file as the store of a grid's values. The file stays open.
#pragma once

#include "formats/input/netcdf/arrays.h"
#include "table/store.h"

// `dimensions` are the `rank` of the variable's that are the store's, fastest first. The others
// must have length 1. Takes the arrays over, unless it fails.
Status array_store_create(Arrays **arrays, const Variable *variable, int rank,
                          const int dimensions[], Store **store);
// The same for a variable of one dimension that holds the rows of a store of two.
Status array_store_create_folded(Arrays **arrays, const Variable *variable, int row_length,
                                 Store **store);
