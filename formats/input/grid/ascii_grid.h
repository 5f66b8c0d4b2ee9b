// Grids and profiles as text: on each row the coordinates and the values of one point.
#pragma once

#include "formats/input/grid/grid_file.h"
#include "formats/input/text/source.h"

Status ascii_grid_parse(const Source *source, const GridQuery *query, Grid **grid);
Status ascii_grid_read(const char *path, const GridQuery *query, Grid **grid);
