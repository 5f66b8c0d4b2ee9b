// Where a grid's values are kept: an array of three dimensions, in a file or in memory, that can be
// read in parts. The first dimension runs fastest.
#pragma once

#include "base/memory.h"
#include "base/status.h"

#include <stdbool.h>

typedef struct {
    int start[3], count[3];
} Slab;

typedef struct Store Store;

// An implementation puts this first in its own struct.
struct Store {
    int shape[3];
    int chunk[3];    // the shape of the pieces that are stored in one run; at most `shape`
    bool compressed; // so a part of a chunk costs as much to read as all of it
    // Gives NaN for a missing value.
    Status (*read)(const Store *self, const Slab *slab, double *values);
    // Frees what the struct points to.
    void (*release)(Store *self);
};

void store_destroy(Store *store);

// Values in memory. They last until `release` is called, which finds them here.
typedef struct {
    Store store;
    double *values;
} MemoryStore;

MemoryStore memory_store(const int shape[3], double *values, void (*release)(Store *self));
// Takes the values over.
Store *store_of_values(const int shape[3], double *values);
