// Local refinement of a curved shell in whole columns, which keeps its interfaces.
//
// An interface lies on a sphere of nodes only while each macro spans one layer, and the bisection
// of single macros ends that. So this bisects the triangles of the sphere, by Rivara's rule, and
// puts a column of prisms over each.
#pragma once

#include "mesh/mesh.h"

// Whether the mesh is a curved shell that has interfaces, and still consists of columns.
bool columns_are_needed(const Mesh *mesh);
// Bisects each column that has a marked macro, and as many others as it takes to leave no vertex
// hanging. The whole shell gets more layers where cells would otherwise be too tall.
Status columns_bisect(const Mesh *shell, const bool *marked, Mesh **bisected);
