// The surface that depth is measured from.
#pragma once

#include "mesh/mesh.h"

typedef struct {
    bool spherical; // around the origin; otherwise horizontal
    double level;   // its radius, or its z
} Surface;

// A mesh is spherical if it has no flat top, and a face whose three vertices all lie at the largest
// radius. That covers whole shells, balls and sectors of them, wherever they come from.
Surface mesh_surface(const Mesh *mesh);
