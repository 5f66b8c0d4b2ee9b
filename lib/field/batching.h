// Which patches share a batch.
//
// Patches of one cost stay together, because a batch costs as much as its dearest lane. Patches of
// one shape do too where a mesh has few shapes, as a box has: their batches then share stencils,
// and meet each other in all lanes at once.
//
// Those on the rim come first, so that their messages travel while the others are worked on.
#pragma once

#include "field/domain.h"

// Sets each patch's place, the domain's tables by place, and the counts of the kinds of batches.
void batching_place(Domain *domain);
