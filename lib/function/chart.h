// The coordinates of a mesh's points, which formulas and tables are given in.
#pragma once

#include "base/range.h"
#include "function/function.h"
#include "geometry/surface.h"

typedef enum {
    COORDINATE_NONE,
    COORDINATE_X,
    COORDINATE_Y,
    COORDINATE_Z,
    COORDINATE_RADIUS,     // the distance from the origin
    COORDINATE_DEPTH,      // below the top; see geometry/surface.h
    COORDINATE_HEIGHT,     // above the top, so the negative of the depth
    COORDINATE_LONGITUDE,  // in degrees from -180 to 180, from +x towards +y
    COORDINATE_LATITUDE,   // in degrees from -90 to 90, towards +z
    COORDINATE_COLATITUDE, // in degrees from 0 to 180, away from +z
    COORDINATE_COUNT,
} Coordinate;

extern const char *const COORDINATE_NAMES[COORDINATE_COUNT];

static inline bool coordinate_is_angle(Coordinate coordinate)
{
    return coordinate >= COORDINATE_LONGITUDE;
}

// These two take a NULL `depth` for any coordinate but depth and height. COORDINATE_NONE is 0.
void chart_map(Depth *depth, Coordinate coordinate, const Points *points, double *values);
// Encloses what chart_map() gives for all points in a box.
Range chart_range(const Depth *depth, Coordinate coordinate, const Bounds *box);

double chart_at(Depth *depth, Coordinate coordinate, Vec3 point);
