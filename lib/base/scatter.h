// A fixed pattern of messages between a list on each rank and the entries of a distributed vector
// that the list's items stand for. Only ranks that share entries communicate.
#pragma once

#include "base/memory.h"

// Entry `index` of a rank's part of the vector.
typedef struct {
    int rank, index;
} Address;

// The rank of an item that stands for no entry.
enum { NOWHERE = -1 };

typedef struct Scatter Scatter;

// Collective, like all that follow. Addresses may repeat.
Scatter *scatter_create(const Address *addresses, int count);
// For a pattern that both ends know. Each end is a list of the other end's rank and an index at
// this end. Two ranks list what they share in the same order. It takes over the lists.
Scatter *scatter_connect(Address *items, size_t item_count, Address *entries, size_t entry_count);
void scatter_destroy(Scatter *scatter);
DEFINE_OWNED(scatter, Scatter)

// Sets each item to its entry.
void scatter_fetch(const Scatter *scatter, const double *entries, double *items);
// Adds each item to its entry.
void scatter_add(const Scatter *scatter, const double *items, double *entries);
