#include "formats/input/array_store.h"

#include "formats/input/cf.h"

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
