// A grid as a function: multilinear in the grid's own coordinates, and constant outside it.
#pragma once

#include "table/census.h"

#include <limits.h>

// The first missing value that an evaluation needed. Its result was NaN.
typedef struct {
    bool found;
    char source[PATH_MAX];
    PlaceText place;
} Gap;

typedef struct {
    bool positive;    // refuse values that are not, as for a viscosity
    bool logarithmic; // interpolate the logarithm; implies `positive`
    bool steps;       // vertically, a value holds up to the next larger coordinate
    bool filled;
    double fill;        // if `filled`, it stands for the missing values
    Gap *gap;           // borrowed, or NULL
    const char *source; // what `gap` and `abandon` call this grid
    // Ends the job if a read fails during an evaluation, which has no status to return and which
    // the other ranks know nothing of. The status message says why. It must not return.
    void (*abandon)(const char *source);
} Interpolation;

// Checks the values of a grid that fits its mesh, and takes it unless they are refused.
Status interpolant_create(Grid **grid, const Census *census, const Mesh *mesh,
                          const Interpolation *how, Function **function);
