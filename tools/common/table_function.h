// A grid or profile that the user names on the command line, as a function.
#pragma once

#include "function/grid.h"

enum { TABLE_AS_NAMED = -1 };

typedef struct {
    const char *quantity;       // the column to look for if none is given
    const char *grid, *profile; // paths; at most one is set
    const char *column;
    int coordinates; // GridCoordinates, or TABLE_AS_NAMED
} TableSource;

// Checks that the coordinates suit the kind of table.
Status table_source_check(const TableSource *source);
// Warns if the table covers little of the mesh. Not collective: follow it with status_agree().
Status table_source_function(const TableSource *source, const Mesh *mesh, GridOptions options,
                             Function **function);
