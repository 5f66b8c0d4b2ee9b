// Partitioning of a mesh over the ranks, with METIS.
#pragma once

#include "mesh/mesh.h"

// Collective. Sets the rank of every macro. The ranks get equal shares of all macros, and of those
// that are `costly`. Some get none if there are too few.
Status partition_mesh(const Mesh *mesh, const bool *costly, int *ranks);
