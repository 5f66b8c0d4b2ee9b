// A list of points to sample: a table with x, y and z, or with lon, lat and a depth or a radius.
// Lengths become metres, and radians degrees, where the header names them.
#pragma once

#include "base/memory.h"
#include "base/vec3.h"
#include "formats/input/text/source.h"

typedef enum { POINTS_XYZ, POINTS_BY_DEPTH, POINTS_BY_RADIUS } PointsKind;

// May be SCOPED.
typedef struct {
    LIST(Vec3) rows; // the coordinates, in the order above
    PointsKind kind;
} PointList;

// The caller frees the rows, also after a failure.
Status points_parse(const Source *source, PointList *points);
