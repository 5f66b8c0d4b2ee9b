// Finds the rectilinear grid that a list of points fills, in whatever order they come.
#pragma once

#include "table/grid.h"

typedef struct {
    double coordinate[3], value; // the coordinates beyond the rank are 0
    long line;
} Row;

typedef LIST(Row) Rows;

// There must be a row. Takes linear time if the rows run through the axes like nested loops.
Status grid_from_rows(const Rows *rows, int rank, const AxisName names[], Grid **grid);
