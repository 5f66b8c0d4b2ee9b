// A scalar function of position: a viscosity, a density, a component of a force.
#pragma once

#include "base/memory.h"
#include "base/vec3.h"

#include <stdbool.h>

// Points that lie close together, in one macro.
typedef struct {
    int count;
    const double *x, *y, *z;
    int region;
} Points;

// At most `count` of the points, from `first` on.
static inline Points points_part(const Points *points, int first, int count)
{
    return (Points){MIN(count, points->count - first), points->x + first, points->y + first,
                    points->z + first, points->region};
}

typedef struct {
    Vec3 low, high;
} Bounds;

typedef struct Function Function;

// An implementation puts this first in its own struct.
struct Function {
    void (*evaluate)(Function *self, const Points *points, double *values);
    // Optional. Returns true, and the value, if the function is known to be constant in the bounds.
    bool (*is_constant)(Function *self, const Bounds *bounds, int region, double *value);
    // Optional. Frees what the struct points to.
    void (*release)(Function *self);
    // Optional. Whether it rests on so much data that no rank should evaluate it all over the mesh.
    bool (*is_large)(const Function *self);
};

void function_destroy(Function *function);
DEFINE_OWNED(function, Function)

double function_at(Function *function, Vec3 point, int region);
// Whether the function is known to be constant in the convex hull of some corners.
bool function_is_constant(Function *function, const Vec3 *corners, int corner_count, int region,
                          double *value);
// False for NULL.
bool function_is_large(const Function *function);

Function *function_constant(double value);
