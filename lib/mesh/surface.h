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

// A mesh is spherical if its boundary follows spheres and radii better than it follows horizontals
// and verticals. That covers shells, balls and chunks, also flattened or under topography.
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
