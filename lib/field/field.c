#include "field/field.h"

#include "base/parallel.h"
#include "field/exchange.h"
#include "field/field_kernels.h"

size_t field_length(const Layout *layout, int components)
{
    return (size_t)layout->domain->batch_count * (size_t)layout->node_count * (size_t)components;
}

Field field_create(const Layout *layout, int components, Precision precision)
{
    return (Field){array_create(field_length(layout, components), precision), layout, components};
}

Field field_like(Field model)
{
    return field_create(model.layout, model.components, model.array.precision);
}

void field_destroy(Field *field)
{
    array_destroy(&field->array);
}

Array field_batch_array(Field field, int batch)
{
    if (!field.array.data)
        return (Array){0};
    const size_t length = (size_t)field.layout->node_count * (size_t)field.components;
    return array_slice(field.array, (size_t)batch * length, length);
}

void *field_batch(Field field, int batch)
{
    return field_batch_array(field, batch).data;
}

double field_dot(Field a, Field b)
{
    return parallel_sum(array_dot(a.array, b.array));
}

static void sum_copies(Field field, bool to_all)
{
    exchange_start(field, to_all);
    for (int batch = 0; batch < field.layout->domain->batch_count; batch++) {
        KERNELS(field_kernels, field.array.precision)
            ->merge_local(field, batch, to_all ? MERGE_TO_ALL : MERGE_TO_OWNER);
        exchange_advance(field);
    }
    exchange_finish(field);
}

void field_make_consistent(Field field)
{
    sum_copies(field, true);
}

void field_make_owned(Field field)
{
    sum_copies(field, false);
}

void field_batch_done(Field field, int batch)
{
    const int done = batch + 1, rim = field.layout->domain->rim_batch_count;
    if (done == rim)
        exchange_start(field, true);
    KERNELS(field_kernels, field.array.precision)->merge_local(field, batch, MERGE_TO_ALL);
    if (rim > 0 && done >= rim)
        exchange_advance(field);
}

void field_all_batches_done(Field field)
{
    if (field.layout->domain->rim_batch_count > 0)
        exchange_finish(field);
}

void field_keep_owners(Field field)
{
    for (int batch = 0; batch < field.layout->domain->batch_count; batch++)
        KERNELS(field_kernels, field.array.precision)->merge_local(field, batch, MERGE_KEEP_OWNER);
    const CopyGroups *shared = &field.layout->shared;
    for (size_t g = 0; g < field.layout->owns_shared.count; g++)
        for (int m = shared->start.items[g] + field.layout->owns_shared.items[g];
             m < shared->start.items[g + 1]; m++)
            for (int c = 0; c < field.components; c++)
                field_set(field, shared->copies.items[m], c, 0);
}

void field_weigh(Field y, double a, Field weight, Field x)
{
    for (int b = 0; b < y.layout->domain->batch_count; b++) {
        KERNELS(field_kernels, y.array.precision)
            ->weigh(field_batch(y, b), a, field_batch(weight, b), weight.components,
                    field_batch(x, b), y.components, y.layout->node_count);
        field_batch_done(y, b);
    }
    field_all_batches_done(y);
}

Field field_least_component(Field field)
{
    const Field least = field_create(field.layout, 1, field.array.precision);
    for (int copy = 0; copy < layout_copy_count(field.layout); copy++) {
        const Vec3 v = field_get_weight(field, copy);
        field_set(least, copy, 0, MIN(v.c[0], MIN(v.c[1], v.c[2])));
    }
    return least;
}

// A double holds any node number exactly, so the ordinary exchange can spread them.
Field field_numbering(const Layout *layout, int64_t *first)
{
    int64_t next = *first = parallel_offset(layout->owned_count, NULL);
    const Field numbers = field_create(layout, 1, PRECISION_DOUBLE);
    FOR_EACH_NODE (layout, patch, p)
        if (layout_owns(layout, patch, p))
            field_set(numbers, layout_copy(layout, patch, p), 0, (double)next++);
    field_make_consistent(numbers);
    return numbers;
}

void field_interpolate(Field fine, bool add, Field coarse)
{
    const FieldKernels *kernels = KERNELS(field_kernels, fine.array.precision);
    for (int batch = 0; batch < fine.layout->domain->batch_count; batch++)
        kernels->interpolate(field_batch(fine, batch), add, field_batch(coarse, batch),
                             fine.layout->n, fine.components);
}

void field_restrict(Field coarse, Field fine)
{
    const FieldKernels *kernels = KERNELS(field_kernels, fine.array.precision);
    for (int batch = 0; batch < fine.layout->domain->batch_count; batch++) {
        array_zero(field_batch_array(coarse, batch));
        kernels->add_restricted(field_batch(coarse, batch), field_batch(fine, batch),
                                fine.layout->n, fine.components);
    }
}
