// A table of values on a rectilinear grid, whatever file it came from. A profile is a grid with one
// axis. A reader fills it, grid_fit.h lays it over a mesh, and interpolant.h makes it a function.
#pragma once

#include "table/axis_name.h"
#include "table/tiles.h"

enum { MAX_GRID_POINTS = 250000000 };

// An axis that the grid does not have runs along COORDINATE_NONE, and has one point.
typedef struct {
    AxisName name;
    int count, stride;
    double *points; // in the file's unit; once sorted they ascend, and a repeated one is a jump
    int *offsets;   // a grid point's index in the store is the sum of its three offsets
    double scale;   // from the file's unit to the mesh's, or to degrees
} Axis;

typedef struct {
    Axis axes[DIRECTION_COUNT];
    int shape[3]; // the axes' counts in the order of the file, fastest first
    Tiles *values;
    char label[2 * MAX_LABEL]; // the values' name and unit, as the file has them
} Grid;

// Refuses counts below 1 and too many points. A reader may call it before it reads any.
Status grid_check_size(int rank, const int64_t counts[]);
// Allocates the axes for a reader to fill. They must differ in direction, and the first of them
// runs fastest. The reader calls grid_sort() when the points are set, and supplies the values.
Status grid_create(int rank, const AxisName names[], const int64_t counts[], Grid **grid);
void grid_destroy(Grid *grid);
DEFINE_OWNED(grid, Grid)

Axis *grid_axis(Grid *grid, Coordinate coordinate);
int grid_point_count(const Grid *grid);
// For advice: the setting that states the grid's coordinates as its axes now name them.
SettingText grid_setting(const Grid *grid);

// The first point that keeps an axis from ascending or descending, or `count` if none does.
int grid_find_disorder(const double *points, int count);
// Makes the axes ascend. Only an axis that was in order may repeat a point, since only then is it
// clear which value lies on which side of the jump.
Status grid_sort(Grid *grid);
// Changes the sign of a sorted axis's points, and keeps them sorted.
void axis_negate(Axis *axis);
// Turns a sorted longitude so that it starts at its point `first`, and adds `turn` to those before.
void axis_rotate(Axis *axis, int first, double turn);

// From the first point to the last, in the file's unit.
static inline Range axis_range(const Axis *axis)
{
    return (Range){axis->points[0], axis->points[axis->count - 1]};
}

// The degrees from a grid's last longitude round to its first, which are interpolated over if they
// are no more than its widest cell. Otherwise 0.
double axis_seam(const Axis *axis);

// For messages, "x = 1, y = 5": where the value `index` lies.
typedef struct {
    char text[128];
} PlaceText;
PlaceText grid_place(const Grid *grid, int index);
