// The exchange of records between the copies of a node, for set-up work that a sum cannot do.
#pragma once

#include "field/layout.h"

// A record has `size` bytes, and starts with an int: the copy that it is attached to.
//
// Collective. Returns a duplicate of each record for every other copy of its node, from all ranks
// and for this one's copies. The caller frees them.
void *sharing_spread(const Layout *layout, const void *records, size_t count, size_t size,
                     size_t *received);
