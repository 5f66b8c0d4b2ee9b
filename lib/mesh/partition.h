// Partitioning of a mesh over the ranks, with METIS.
#pragma once

#include "mesh/mesh.h"

// The kernels that a macro needs, from the cheapest on.
typedef enum { COST_UNIFORM, COST_VARYING, COST_CURVED, COST_COUNT } Cost;

// Collective. Sets the rank of every macro. The ranks get equal shares of the macros of each cost.
// Some get none if there are too few.
Status partition_mesh(const Mesh *mesh, const Cost *costs, int *ranks);
