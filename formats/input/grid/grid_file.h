// Reads a grid or a profile, as text, netCDF or HDF5. ../grid_file.md specifies what they may hold.
#pragma once

#include "formats/input/text/axes.h"
#include "table/grid.h"

typedef enum { TABLE_ANY, TABLE_PROFILE, TABLE_GRID } TableKind;

// What to look for in a file, whatever its format.
typedef struct {
    TableKind kind;
    const char *column;   // the values, by a name, a number or a path in the file; or NULL
    const char *quantity; // without `column`, the name to prefer among several; or NULL
    AxesList coordinates;
} GridQuery;

// Tells the format from the content. The grid's axes are sorted, and in the file's own units.
// Collective, and so is destroying the grid, which may be needed after a failure too.
Status grid_file_read(const char *path, const GridQuery *query, Grid **grid);
