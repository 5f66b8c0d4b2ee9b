// The planes among the flat walls that hold u . n.
//
// Rounded coordinates leave a plane's faces uneven, and parallel planes not quite parallel. Such
// walls would hold a body that ought to slide along them, by their errors alone. So faces that are
// one plane to within the mesh's precision get one normal, and so do parallel planes. If all
// normals of a piece of the mesh are that near to being square to one line, they are made exactly
// so.
#pragma once

#include "boundary/boundary.h"

// Sets the boundary's `plane_of_side` and `plane_normals`, unless the faces' own normals are exact.
// Refuses flat facets that stand for a curved surface: they would lock the flow at every edge.
Status planes_fit(Boundary *boundary);

// Moves the vertices of the boundary's own mesh onto those planes. Against an uneven wall a
// pressure would push the flow along, and the pressure of stiff rock may be 1e10 times what moves
// the soft.
void planes_flatten(const Boundary *boundary, Mesh *mesh);
