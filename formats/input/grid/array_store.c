#include "formats/input/grid/array_store.h"

#include "formats/input/netcdf/cf.h"

typedef struct {
    Store store;
    Arrays *arrays;
    const Variable *variable;
    Packing packing;
    int rank, dimensions[3];
} ArrayStore;

static Status read_slab(const Store *store, const Slab *slab, double *values)
{
    const ArrayStore *self = (const ArrayStore *)store;
    Section section = {0};
    for (int d = 0; d < self->variable->rank; d++)
        section.count[d] = 1;
    for (int a = 0; a < self->rank; a++) {
        section.start[self->dimensions[a]] = slab->start[a];
        section.count[self->dimensions[a]] = slab->count[a];
    }
    TRY(arrays_read(self->arrays, self->variable, &section, values));
    cf_unpack(&self->packing, slab->count[0] * slab->count[1] * slab->count[2], values);
    return STATUS_OK;
}

static Status read_folded_slab(const Store *store, const Slab *slab, double *values)
{
    for (int row = 0; row < slab->count[1]; row++) {
        const Slab run = {{slab->start[0] + (slab->start[1] + row) * store->shape[0]},
                          {slab->count[0], 1, 1}};
        TRY(read_slab(store, &run, values + (size_t)row * (size_t)slab->count[0]));
    }
    return STATUS_OK;
}

static void release(Store *store)
{
    arrays_destroy(((ArrayStore *)store)->arrays);
}

Status array_store_create(Arrays **arrays, const Variable *variable, int rank,
                          const int dimensions[], Store **store)
{
    Packing packing;
    TRY(cf_read_packing(*arrays, variable, &packing));
    ArrayStore *self = NEW(ArrayStore, 1);
    *self = (ArrayStore){.store = {{1, 1, 1}, {1, 1, 1}, variable->compressed, read_slab, release},
                         .arrays = TAKE(*arrays),
                         .variable = variable,
                         .packing = packing,
                         .rank = rank};
    for (int a = 0; a < rank; a++) {
        const Dimension *along = &variable->dimensions[dimensions[a]];
        self->dimensions[a] = dimensions[a];
        self->store.shape[a] = (int)along->length;
        self->store.chunk[a] =
            (int)(along->chunk > 0 ? MIN(along->chunk, along->length) : along->length);
    }
    *store = &self->store;
    return STATUS_OK;
}

Status array_store_create_folded(Arrays **arrays, const Variable *variable, int row_length,
                                 Store **store)
{
    TRY(array_store_create(arrays, variable, 1, (int[]){0}, store));
    Store *folded = *store;
    folded->shape[1] = folded->chunk[1] = folded->shape[0] / row_length;
    folded->shape[0] = folded->chunk[0] = row_length;
    folded->read = read_folded_slab;
    return STATUS_OK;
}
