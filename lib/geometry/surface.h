// The top of a mesh, and the depth below it.
//
// Up is either +z, or away from the origin. A point's elevation is accordingly its z or its radius,
// and its depth is the elevation of the top straight above it, less its own.
#pragma once

#include "mesh/mesh.h"

typedef struct {
    bool spherical;       // whether up is away from the origin
    double lowest, level; // the elevations of the top; equal unless it has topography
} Surface;

// Of UP_Z and UP_RADIAL.
extern const char *const UP_NAMES[2];

// Whether the boundary follows spheres and radii better than it follows horizontals and verticals.
// That covers shells, balls and chunks, also flattened or under topography.
bool mesh_follows_spheres(const Mesh *mesh);
// Radial for such a mesh, unless it is a bowl: a part of a ball below a flat top.
Up mesh_up_by_shape(const Mesh *mesh);
// The mesh's own `up` if it has one, and else that.
Up mesh_up(const Mesh *mesh);

Surface mesh_surface(const Mesh *mesh);

typedef struct Depth Depth;

// Between the vertices of the top, their elevations are interpolated. So the top of a shell with
// flat faces is the sphere through its vertices. Curved faces are followed. The mesh is not needed
// later.
Depth *depth_create(const Mesh *mesh);
void depth_destroy(Depth *depth);
DEFINE_OWNED(depth, Depth)

Surface depth_surface(const Depth *depth);
// Fastest for a point near the one before.
double depth_at(Depth *depth, Vec3 point);
