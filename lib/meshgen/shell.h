// A spherical shell around the origin, made from an icosahedron with a vertex at each pole.
//
// The vertices lie on spheres, but the faces between them are flat, unless map.h curves them.
#pragma once

#include "mesh/mesh.h"

// An edge of the icosahedron at mid-depth, over the depth. Cells have about equal sides if that is
// `lateral` over `layers`.
double shell_aspect(double inner_radius, double outer_radius);

// Cuts each edge of the icosahedron into `lateral` parts and the depth into `layers` equal ones,
// which makes 60 * lateral^2 * layers macros. Boundaries 1 and 2 are named inner and outer.
Status shell_create(double inner_radius, double outer_radius, int lateral, int layers,
                    Mesh **shell);

// A triangulation of the unit sphere.
typedef struct {
    int point_count, triangle_count;
    Vec3 *points;
    int (*triangles)[3]; // ascending points
} UnitSphere;

// Makes a shell with a column of prisms over each triangle. The vertices go by sphere, from the
// inner one on. The macros go by column, and the first of each has a face on the inner sphere.
Status shell_extrude(const UnitSphere *sphere, double inner_radius, double outer_radius, int layers,
                     Mesh **shell);
