// Which of a file's columns, or of a variable's dimensions, run along which coordinates.
#pragma once

#include "table/axis_name.h"

enum { NO_COLUMN = -1 };

// The coordinates as the user states them.
typedef struct {
    enum { AXES_AS_NAMED, AXES_LISTED, AXES_CARTESIAN, AXES_SPHERICAL } kind;
    int rank;
    AxisName names[3];
} AxesList;

// Takes "cartesian", "spherical", or up to three names between commas, such as "lon,lat,depth_km".
Status axes_parse_list(const char *text, AxesList *list);

typedef struct {
    int rank;
    int columns[3];
    AxisName names[3];
} Axes;

// What to choose among.
typedef struct {
    int count;
    const AxisName *names;
    int values;      // a column that is no coordinate whatever its name, or NO_COLUMN
    bool positional; // whether unnamed columns come in ASPECT's order, as they do in text
} Candidates;

// At most `rank` columns that their names show to be coordinates, one in each direction. They come
// in ASPECT's order: x, y, vertical; or radius, longitude, latitude; or longitude, latitude, depth.
Axes axes_find_named(const Candidates *candidates, int rank);
// Exactly `rank` columns: as the list says, or else as they are named, or else by their position.
Status axes_choose(const Candidates *candidates, const AxesList *list, int rank, Axes *axes);
// The same for an array, all of whose dimensions are axes. Changes their names in place.
Status axes_name_dimensions(const AxesList *list, int rank, AxisName names[]);
bool axes_include(const Axes *axes, int column);
