// Guards the netCDF library against damaged files of the classic formats CDF-1, CDF-2 and CDF-5. It
// reads zeros beyond the end of one that was cut short, and allocates whatever a header promises.
#pragma once

#include "base/status.h"

#include <stdbool.h>
#include <stdio.h>

bool netcdf_is_classic(const char *path);

// Walks through the header, and refuses a file that is too short for it or for any variable.
Status netcdf_classic_check(FILE *stream);
