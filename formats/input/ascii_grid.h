// Grids and profiles in ASPECT's ASCII data format. See README.md in this folder.
//
// `column` picks the values: a name from the header row, or a number that counts all columns from
// 1. With NULL, the table must have one column of values, or one that is named `quantity`.
#pragma once

#include "formats/input/source.h"
#include "function/grid.h"

// Rows of three coordinates, then values. The grid is GRID_SPHERICAL if the first column is named
// r or radius, and else GRID_CARTESIAN. Most files do not say, so let the user overrule it.
Status ascii_grid_parse(const Source *source, const char *column, const char *quantity,
                        Grid **grid);

// Rows of one coordinate, then values. Likewise GRID_RADIUS, or else GRID_DEPTH.
Status ascii_profile_parse(const Source *source, const char *column, const char *quantity,
                           Grid **grid);
