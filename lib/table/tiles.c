#include "table/tiles.h"

#include <string.h>

static int volume(const int extent[3])
{
    return extent[0] * extent[1] * extent[2];
}

static int divide_up(int a, int b)
{
    return (a + b - 1) / b;
}

// The size of the fewest equal pieces, of at most `most`, that cover a length. This spares padding.
static int even_piece(int length, int most)
{
    return divide_up(length, divide_up(length, MAX(1, most)));
}

// Cuts a large chunk across its slow dimensions, and joins small ones along the fast, so that a
// tile lies in few runs of the file.
static void choose_extent(const Store *store, int extent[3])
{
    memcpy(extent, store->chunk, sizeof store->chunk);
    for (int a = 2; a >= 0 && !store->compressed && volume(extent) > TILE_VALUES; a--)
        extent[a] = even_piece(extent[a], TILE_VALUES / (volume(extent) / extent[a]));
    for (int a = 0; a < 3; a++) {
        const int joined =
            even_piece(divide_up(store->shape[a], extent[a]), TILE_VALUES / volume(extent));
        extent[a] = MIN(store->shape[a], joined * extent[a]);
    }
}

Tiles *tiles_create(Store *store)
{
    Tiles *tiles = NEW(Tiles, 1);
    tiles->store = store;
    choose_extent(store, tiles->extent);
    for (int a = 0; a < 3; a++)
        tiles->across[a] = divide_up(store->shape[a], tiles->extent[a]);
    tiles->size = volume(tiles->extent);
    tiles->count = volume(tiles->across);
    tiles->held = NEW(double *, tiles->count);
    return tiles;
}

void tiles_destroy(Tiles *tiles)
{
    if (!tiles)
        return;
    for (int tile = 0; tile < tiles->count; tile++)
        tiles_drop(tiles, tile);
    memory_free(tiles->held);
    store_destroy(tiles->store);
    memory_free(tiles);
}

Slab tiles_slab(const Tiles *tiles, int tile)
{
    Slab slab;
    for (int a = 0; a < 3; tile /= tiles->across[a++]) {
        slab.start[a] = tile % tiles->across[a] * tiles->extent[a];
        slab.count[a] = MIN(tiles->extent[a], tiles->store->shape[a] - slab.start[a]);
    }
    return slab;
}

TileAddress tiles_address(const Tiles *tiles, int index)
{
    const int *shape = tiles->store->shape;
    const int at[3] = {index % shape[0], index / shape[0] % shape[1], index / shape[0] / shape[1]};
    TileAddress tile = 0, place = 0;
    for (int a = 2; a >= 0; a--) {
        tile = tile * tiles->across[a] + at[a] / tiles->extent[a];
        place = place * tiles->extent[a] + at[a] % tiles->extent[a];
    }
    return tile << 32 | place;
}

// Moves the rows of a smaller slab to where a whole tile has them.
static void pad(const int extent[3], const int count[3], double *values)
{
    for (ptrdiff_t k = count[2] - 1; k >= 0; k--)
        for (int j = count[1] - 1; j >= 0; j--)
            memmove(values + extent[0] * (j + extent[1] * k),
                    values + count[0] * (j + count[1] * k), count[0] * sizeof *values);
}

Status tiles_load(Tiles *tiles, int tile)
{
    const Slab slab = tiles_slab(tiles, tile);
    SCOPED double *values = NEW(double, tiles->size);
    TRY(tiles->store->read(tiles->store, &slab, values));
    if (volume(slab.count) < tiles->size)
        pad(tiles->extent, slab.count, values);
    tiles->held[tile] = TAKE(values);
    return STATUS_OK;
}

void tiles_drop(Tiles *tiles, int tile)
{
    memory_free(TAKE(tiles->held[tile]));
}
