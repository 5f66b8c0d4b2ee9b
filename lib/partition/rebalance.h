// Evens out what METIS leaves uneven. One patch too many costs a rank a whole batch more.
#pragma once

#include "mesh/mesh.h"

// Passes macros from group to adjacent group until none has more than `most`, as far as the mesh
// hangs together.
void rebalance(const Mesh *mesh, int group_count, int most, int *group_of);
