// A fixed pattern of messages between a list on each rank and the entries of a distributed vector
// that the list's items stand for. Only ranks that share entries communicate.
#pragma once

#include "base/memory.h"

// Entry `index` of a rank's part of the vector.
typedef struct {
    int rank, index;
} Address;

typedef struct Scatter Scatter;

// Collective, like all that follow. Addresses may repeat.
Scatter *scatter_create(const Address *addresses, int count);
void scatter_destroy(Scatter *scatter);

// Sets each item to its entry.
void scatter_fetch(const Scatter *scatter, const double *entries, double *items);
// Adds each item to its entry.
void scatter_add(const Scatter *scatter, const double *items, double *entries);
