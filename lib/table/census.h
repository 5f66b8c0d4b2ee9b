// What can only be said of a grid by looking at every value. Each rank reads a share of the tiles,
// and the result does not depend on how many there are.
#pragma once

#include "table/grid.h"

// The first value of some kind, in the order of the file.
typedef struct {
    double value;
    int index; // NO_VALUE if there is none
} Specimen;

enum { NO_VALUE = MAX_GRID_POINTS };

typedef struct {
    Range range; // of those that are not missing
    int missing_count;
    Specimen missing, infinite, not_positive;
} Census;

// Collective. Fails if a part of the grid cannot be read. Call it before any other use of the
// tiles.
Status census_take(Grid *grid, Census *census);
