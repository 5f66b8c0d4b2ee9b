// Lays a grid over a mesh: settles what the names and units of its axes leave open.
//
// A mesh has no unit, so the sizes decide. Where two readings remain, or the literal one misses the
// mesh and another fits it, the grid is refused with the setting that would settle it.
#pragma once

#include "table/grid.h"

typedef struct {
    Unit unit;    // of the grid's lengths, in place of what the file says
    double scale; // unless it is 0: the grid's unit of length, measured in the mesh's
    bool radians; // the angles are ASPECT's, longitude and colatitude in radians, if they can be
} FitOptions;

// Sets the coordinates, units and scales of a sorted grid's axes.
Status grid_fit(Grid *grid, const Mesh *mesh, const FitOptions *options);

// The share of the mesh's volume that lies within the grid's range, judged by the macros'
// centroids. With `steps`, the range has no upper end in the vertical.
double grid_coverage(const Grid *grid, const Mesh *mesh, bool steps);
// The converse: the largest share of one of the grid's lengths that the mesh spans.
double grid_usage(const Grid *grid, const Mesh *mesh);
