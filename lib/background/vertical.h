// Which way is up: against a gravity of one direction, or away from the origin.
//
// In both cases `up` is the gradient of the height. So any force -w(height) up is a gradient too.
#pragma once

#include "background/force.h"
#include "mesh/mesh.h"

typedef struct {
    bool radial;
    Vec3 up; // unless radial
} Vertical;

// Judges by the values of the force's field in the mesh, however it is written. Returns false if it
// is of neither kind.
bool vertical_find(const Force *force, const Mesh *mesh, Vertical *vertical);

static inline double vertical_height(const Vertical *vertical, Vec3 point)
{
    return vertical->radial ? vec3_norm(point) : vec3_dot(vertical->up, point);
}

static inline Vec3 vertical_up(const Vertical *vertical, Vec3 point)
{
    if (!vertical->radial)
        return vertical->up;
    const double radius = vec3_norm(point);
    return vec3_scale(radius > 0 ? 1 / radius : 0, point);
}
