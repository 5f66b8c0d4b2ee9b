// A spherical shell around the origin, made from an icosahedron with a vertex at each pole.
//
// The vertices lie on spheres, but the faces between them are flat, and refinement keeps them flat.
#pragma once

#include "mesh/mesh.h"

// Cuts each edge of the icosahedron into `lateral` parts and the depth into `layers` equal ones,
// which makes 60 * lateral^2 * layers macros. Boundaries 1 and 2 are named inner and outer.
Status shell_create(double inner_radius, double outer_radius, int lateral, int layers,
                    Mesh **shell);
