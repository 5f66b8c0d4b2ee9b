#include "table/store.h"

#include <string.h>

void store_destroy(Store *store)
{
    if (store)
        store->release(store);
    memory_free(store);
}

static Status copy_slab(const Store *self, const Slab *slab, double *values)
{
    const double *all = ((const MemoryStore *)self)->values;
    const int *start = slab->start, *count = slab->count;
    for (ptrdiff_t k = start[2]; k < start[2] + count[2]; k++)
        for (int j = start[1]; j < start[1] + count[1]; j++, values += count[0])
            memcpy(values, all + start[0] + self->shape[0] * (j + self->shape[1] * k),
                   count[0] * sizeof *values);
    return STATUS_OK;
}

MemoryStore memory_store(const int shape[3], double *values, void (*release)(Store *self))
{
    Store store = {.read = copy_slab, .release = release};
    for (int a = 0; a < 3; a++)
        store.shape[a] = store.chunk[a] = shape[a];
    return (MemoryStore){store, values};
}

static void free_values(Store *self)
{
    memory_free(((MemoryStore *)self)->values);
}

Store *store_of_values(const int shape[3], double *values)
{
    MemoryStore *own = NEW(MemoryStore, 1);
    *own = memory_store(shape, values, free_values);
    return &own->store;
}
