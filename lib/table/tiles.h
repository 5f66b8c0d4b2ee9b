// The part of a store that a rank holds. The array is cut into tiles that follow the store's
// chunks, and each is read when it is first needed.
//
// A tile that was needed stays, so memory follows the rank's part of the mesh. A cache of fixed
// size would not do: a mesh's macros come back to a tile so often that one of 32 MiB reads a global
// grid of 100 MB some thirty times.
#pragma once

#include "table/store.h"

#include <stdint.h>

// The most in a tile, unless a compressed chunk has more. In single precision they fill the buffer
// of 64 KiB through which HDF5 reads.
enum { TILE_VALUES = 1 << 14 };

typedef struct {
    Store *store;
    int extent[3], size; // of each tile; those at the array's ends are padded
    int across[3], count;
    double **held; // per tile: its values, the first dimension fastest, or NULL
} Tiles;

// Takes the store over.
Tiles *tiles_create(Store *store);
void tiles_destroy(Tiles *tiles);

// Reads a tile that is not held.
Status tiles_load(Tiles *tiles, int tile);
void tiles_drop(Tiles *tiles, int tile);
Slab tiles_slab(const Tiles *tiles, int tile);

// A tile, in the upper half, and a place in it. Like indices into the store, the addresses of steps
// along different dimensions add up.
typedef uint64_t TileAddress;

TileAddress tiles_address(const Tiles *tiles, int index);

static inline int address_tile(TileAddress address)
{
    return (int)(address >> 32);
}

static inline uint32_t address_place(TileAddress address)
{
    return (uint32_t)address;
}
