// Summing the nodes that ranks share. Each sends its share to the node's owner, the lowest of them,
// which sends the sum back. So all get the same bits, and two ranks that meet only where a third is
// the owner never speak.
//
// The steps are apart, so that the caller can work while the messages travel. A layout has one
// exchange under way at a time.
#pragma once

#include "field/field.h"

// Shared node `node` of Layout.shared is also on rank `rank`. Both ends list the nodes that they
// share in the same order.
typedef struct {
    int rank, node;
} Link;

typedef LIST(Link) Links;

// The links go to the owners of this rank's nodes, and to the others that have those it owns.
Exchange *exchange_create(size_t node_count, Links to_owners, Links to_sharers);
void exchange_destroy(Exchange *exchange);
int exchange_neighbour_count(const Exchange *exchange);

// The rim's batches must be complete. Without `to_all`, only the owner's copy gets the sum.
void exchange_start(Field field, bool to_all);
// Passes on what has arrived, and does not wait.
void exchange_advance(Field field);
void exchange_finish(Field field);
