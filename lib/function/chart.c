#include "function/chart.h"

#include "function/elementary.h"

#include <float.h>

const char *const COORDINATE_NAMES[COORDINATE_COUNT] = {
    "none", "x", "y", "z", "radius", "depth", "height", "longitude", "latitude", "colatitude"};

static const double DEGREES = 180 / M_PI;

#define EACH(formula)                       \
    for (int p = 0; p < points->count; p++) \
        values[p] = (formula);              \
    break

static void map_angles(Coordinate coordinate, const Points *points, double *values)
{
    enum { CHUNK = 8 * ELEMENTARY_GROUP };
    for (int first = 0; first < points->count; first += CHUNK) {
        const Points part = points_part(points, first, CHUNK);
        double rise[CHUNK], run[CHUNK], angles[CHUNK];
        for (int p = 0; p < part.count; p++) {
            const double across = sqrt(part.x[p] * part.x[p] + part.y[p] * part.y[p]);
            rise[p] = coordinate == COORDINATE_LONGITUDE  ? part.y[p]
                      : coordinate == COORDINATE_LATITUDE ? part.z[p]
                                                          : across;
            run[p] = coordinate == COORDINATE_LONGITUDE  ? part.x[p]
                     : coordinate == COORDINATE_LATITUDE ? across
                                                         : part.z[p];
        }
        for (int p = part.count; p % ELEMENTARY_GROUP != 0; p++)
            rise[p] = run[p] = 1;
        elementary_atan2(part.count, rise, run, angles);
        for (int p = 0; p < part.count; p++)
            values[first + p] = DEGREES * angles[p];
    }
}

void chart_map(Depth *depth, Coordinate coordinate, const Points *points, double *values)
{
    const double *x = points->x, *y = points->y, *z = points->z;
    switch (coordinate) {
    case COORDINATE_X:
        EACH(x[p]);
    case COORDINATE_Y:
        EACH(y[p]);
    case COORDINATE_Z:
        EACH(z[p]);
    case COORDINATE_RADIUS:
        EACH(sqrt(x[p] * x[p] + y[p] * y[p] + z[p] * z[p]));
    case COORDINATE_DEPTH:
        EACH(depth_at(depth, (Vec3){{x[p], y[p], z[p]}}));
    case COORDINATE_HEIGHT:
        EACH(-depth_at(depth, (Vec3){{x[p], y[p], z[p]}}));
    case COORDINATE_LONGITUDE:
    case COORDINATE_LATITUDE:
    case COORDINATE_COLATITUDE:
        map_angles(coordinate, points, values);
        break;
    default:
        EACH(0);
    }
}

double chart_at(Depth *depth, Coordinate coordinate, Vec3 point)
{
    double value = 0;
    chart_map(depth, coordinate, &(Points){1, &point.c[0], &point.c[1], &point.c[2], 0}, &value);
    return value;
}

static Range radius_range(const Bounds *box)
{
    Vec3 nearest, farthest;
    for (int a = 0; a < 3; a++) {
        nearest.c[a] = fmax(0, fmax(box->low.c[a], -box->high.c[a]));
        farthest.c[a] = fmax(-box->low.c[a], box->high.c[a]);
    }
    // The compiler may fuse the sum of squares in one place and not in another.
    return (Range){vec3_norm(nearest) * (1 - 4 * DBL_EPSILON),
                   vec3_norm(farthest) * (1 + 4 * DBL_EPSILON)};
}

static Range depth_range(const Depth *depth, const Bounds *box)
{
    const Surface top = depth_surface(depth);
    const Range own = top.spherical ? radius_range(box) : (Range){box->low.c[2], box->high.c[2]};
    const double overshoot = 1e-6 * (top.level - top.lowest); // at the edges of the top's faces
    return (Range){top.lowest - overshoot - own.high, top.level + overshoot - own.low};
}

Range chart_range(const Depth *depth, Coordinate coordinate, const Bounds *box)
{
    switch (coordinate) {
    case COORDINATE_NONE:
        return (Range){0, 0};
    case COORDINATE_X:
    case COORDINATE_Y:
    case COORDINATE_Z:
        return (Range){box->low.c[coordinate - COORDINATE_X],
                       box->high.c[coordinate - COORDINATE_X]};
    case COORDINATE_RADIUS:
        return radius_range(box);
    case COORDINATE_DEPTH:
        return depth_range(depth, box);
    case COORDINATE_HEIGHT:
        return (Range){-depth_range(depth, box).high, -depth_range(depth, box).low};
    default:
        return (Range){-INFINITY, INFINITY};
    }
}
