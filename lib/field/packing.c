#include "field/packing.h"

#include "field/packing_kernels.h"

// The kernels store whole registers, so there must be room for one after the last number.
size_t packing_length(const Layout *layout, int components)
{
    return MIN((size_t)layout->owned_count * (size_t)components / LANES + 2,
               field_length(layout, components));
}

void packing_pack(Field field, Array packed)
{
    KERNELS(packing_kernels, field.array.precision)->pack(field, packed);
    const size_t used = (size_t)field.layout->owned_count * (size_t)field.components;
    for (size_t i = used; i < LANES * packed.length; i++)
        real_store(packed.data, packed.precision, i, 0);
}

void packing_unpack(Array packed, Field field)
{
    KERNELS(packing_kernels, field.array.precision)->unpack(packed, field);
}
