// Which patches share a batch.
//
// Patches of one cost stay together, because a batch costs as much as its dearest lane. Patches of
// one shape do too where a mesh has few shapes, as a box has: their batches then share stencils,
// and meet each other in all lanes at once.
#pragma once

#include "field/domain.h"
#include "mesh/partition.h"

// Sets each patch's place, and Domain.at_place. `costs` is by the patches' numbers.
void batching_place(Domain *domain, const Cost *costs);
