// Functions that are tabulated on a rectilinear grid, or along one axis as a profile.
//
// Interpolation is multilinear in the grid's own coordinates, and constant outside the grid.
#pragma once

#include "function/function.h"
#include "mesh/mesh.h"

enum { MAX_GRID_POINTS = 250000000 };

typedef enum {
    GRID_CARTESIAN, // x, y, z
    GRID_SPHERICAL, // radius, longitude, colatitude; in radians
    GRID_DEPTH,     // a profile below the top of a box or the outer radius of a shell
    GRID_RADIUS,    // a profile in the distance from the origin
    GRID_COORDINATES_COUNT,
} GridCoordinates;

extern const char *const GRID_COORDINATES_NAMES[GRID_COORDINATES_COUNT];
extern const char *const GRID_AXIS_NAMES[GRID_COORDINATES_COUNT][3];

typedef struct {
    GridCoordinates coordinates;
    int count[3];    // a profile has {n, 1, 1}
    double *axis[3]; // each ascends or descends, at any spacing; a repeated coordinate is a jump
    double *values;  // the first axis runs fastest
} Grid;

// Allocates the arrays for a reader to fill. It refuses counts below 1 and too many points.
Status grid_create(GridCoordinates coordinates, const int64_t count[3], Grid **grid);
void grid_destroy(Grid *grid);
DEFINE_OWNED(grid, Grid)

// The first coordinate that breaks the order of an axis, or `count` if none does.
int grid_find_disorder(const double *axis, int count);

typedef struct {
    bool positive;    // refuse values that are not, as for a viscosity
    bool logarithmic; // interpolate the logarithm; implies `positive`
} GridOptions;

// Checks the axes and values, and makes a function of them. It needs neither grid nor mesh later.
Status grid_function(const Grid *grid, const Mesh *mesh, GridOptions options, Function **function);

// The share of the mesh's volume that lies within the grid's range, judged by the macros'
// centroids. A small share hints at the wrong unit or the wrong kind of coordinates.
double grid_coverage(const Grid *grid, const Mesh *mesh);
// The converse: the share of the grid's first axis that the mesh spans.
double grid_usage(const Grid *grid, const Mesh *mesh);
