// A grid in text cannot be read in parts. So one rank of each machine parses it, and keeps the
// values in memory that all ranks of that machine share.
#pragma once

#include "formats/input/grid_file.h"

// Collective, and so is destroying the grid. MPI must have started.
Status shared_grid_read(const char *path, const GridQuery *query, Grid **grid);
