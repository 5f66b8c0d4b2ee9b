// A grid in text cannot be read in parts. So one rank of each machine parses it, and keeps the
// values in memory that all ranks of that machine share. Where there is no such memory, each rank
// gets a copy.
#pragma once

#include "formats/input/grid/grid_file.h"

// Collective. MPI must have started.
Status shared_grid_read(const char *path, const GridQuery *query, Grid **grid);
