// Local refinement of a macro mesh, by Rivara's bisection of longest edges.
//
// The rule needs nothing but the mesh, so each round may start from a file. A cube's tetrahedra go
// through three shapes, and then are a cube's again.
#pragma once

#include "mesh/mesh.h"

// Bisects each marked macro once, and then as many as it takes to leave no vertex hanging. Tags,
// labels, regions, the map and `up` carry over, and a macro that stays whole keeps its vertices'
// order.
Status mesh_bisect(const Mesh *mesh, const bool *marked, Mesh **bisected);
