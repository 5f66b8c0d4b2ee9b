// Points that sample a mesh evenly by volume. They depend on nothing but the mesh, and follow no
// pattern that a mesh or a model could share.
#pragma once

#include "mesh/mesh.h"

typedef struct {
    Vec3 position; // straight; see geometry/map.h
    int macro;
} MeshPoint;

// Samples one part of the mesh, or all of it if `part_of_macro` is NULL. Points that follow each
// other lie far apart.
void scatter_points(const Mesh *mesh, const int *part_of_macro, int part, int count,
                    MeshPoint *points);
