#include "field/field.h"

#include "base/parallel.h"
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

// The local sums of the batches from `first_batch` on are formed while the messages travel.
static void sum_copies(Field field, int first_batch, bool to_all)
{
    const Layout *layout = field.layout;
    const FieldKernels *kernels = KERNELS(field_kernels, field.array.precision);
    const size_t node_size = (size_t)field.components * precision_size(field.array.precision);
    char *sums = layout->buffer, *received = sums + layout->owns_shared.count * node_size;
    char *sent = received + layout->sent.count * node_size;
    kernels->pack(field, sums, sent);

    const int neighbour_count = (int)layout->neighbours.count;
    SCOPED MPI_Request *requests = NEW(MPI_Request, 2 * neighbour_count);
    for (int r = 0; r < neighbour_count; r++) {
        const Neighbour *to = &layout->neighbours.items[r];
        const size_t offset = (size_t)to->first * node_size;
        const int bytes = to->count * (int)node_size;
        MPI_Irecv(received + offset, bytes, MPI_BYTE, to->rank, 0, MPI_COMM_WORLD, &requests[r]);
        MPI_Isend(sent + offset, bytes, MPI_BYTE, to->rank, 0, MPI_COMM_WORLD,
                  &requests[neighbour_count + r]);
        parallel_traffic()->messages++;
        parallel_traffic()->bytes_sent += bytes;
    }
    for (int batch = first_batch; batch < layout->domain->batch_count; batch++)
        kernels->sum_local(field, batch, to_all);
    if (neighbour_count > 0)
        MPI_Waitall(2 * neighbour_count, requests, MPI_STATUSES_IGNORE);
    kernels->unpack(field, sums, to_all);
}

void field_make_consistent(Field field)
{
    sum_copies(field, 0, true);
}

void field_batch_done(Field field, int batch)
{
    KERNELS(field_kernels, field.array.precision)->sum_local(field, batch, true);
}

void field_all_batches_done(Field field)
{
    sum_copies(field, field.layout->domain->batch_count, true);
}

void field_make_owned(Field field)
{
    sum_copies(field, 0, false);
}

static void clear_copies(Field field, const int *copies, int count)
{
    for (int m = 0; m < count; m++)
        for (int c = 0; c < field.components; c++)
            field_set(field, copies[m], c, 0);
}

static void clear_groups(Field field, const CopyGroups *groups, const bool *owned)
{
    for (size_t g = 0; g + 1 < groups->start.count; g++) {
        const int first = groups->start.items[g] + (!owned || owned[g]);
        clear_copies(field, groups->copies.items + first, groups->start.items[g + 1] - first);
    }
}

void field_keep_owners(Field field)
{
    const Layout *layout = field.layout;
    for (size_t p = 1; p < layout->pairs.count; p += 2)
        clear_copies(field, &layout->pairs.items[p], 1);
    clear_groups(field, &layout->local, NULL);
    clear_groups(field, &layout->shared, layout->owns_shared.items);
}

// A double holds any node number exactly, so the ordinary exchange can spread them.
Field field_numbering(const Layout *layout, int64_t *first, int *count)
{
    *count = 0;
    FOR_EACH_NODE (layout, patch, p)
        *count += layout_owns(layout, patch, p);
    int64_t next = *first = parallel_offset(*count, NULL);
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
