// The parts of a mesh: groups of macros that share not even a vertex with the others. Each has its
// own pressure constant, rigid motions and balance of fluxes.
#pragma once

#include "mesh/mesh.h"

enum { MAX_MESH_PARTS = 64 };

// Numbers them in the order of their first macros, and returns how many there are.
int mesh_find_parts(const Mesh *mesh, int *part_of_macro);
// Refuses more than the solver takes. Every tool whose work would only lead to a solve asks this.
Status mesh_check_parts(const Mesh *mesh);
