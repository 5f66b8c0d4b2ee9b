#include "field/sharing.h"

#include "base/parallel.h"
#include "base/sort.h"

#include <string.h>

// Records of a size that is known only at run time.
typedef struct {
    char *bytes;
    size_t size, count, capacity;
} Records;

static int *record_at(const Records *records, size_t r)
{
    return (int *)(records->bytes + r * records->size);
}

static int *append(Records *records)
{
    if (records->count == records->capacity) {
        records->capacity = 2 * records->capacity + 16;
        records->bytes = memory_resize(records->bytes, records->capacity, records->size);
    }
    return record_at(records, records->count++);
}

static void attach(const int *record, const int *copies, int count, int except, Records *result)
{
    for (int c = 0; c < count; c++)
        if (copies[c] != except)
            *(int *)memcpy(append(result), record, result->size) = copies[c];
}

typedef struct {
    const int *copies;
    int count;
} Group;

static Group group_at(const CopyGroups *groups, size_t g)
{
    const int *start = groups->start.items + g;
    return (Group){groups->copies.items + start[0], start[1] - start[0]};
}

// The records in the order of their copies, and which copies have any.
typedef struct {
    Records records;
    bool *present;
} Index;

#define FOR_EACH_RECORD(index, group, record)                                             \
    for (const int *copy = (group).copies; copy < (group).copies + (group).count; copy++) \
        for (const int *record = first_record(index, *copy); record;                      \
             record = next_record(index, record))

static const int *first_record(const Index *index, int copy)
{
    const Records *all = &index->records;
    return index->present[copy]
               ? record_at(all, sort_lower_bound(all->bytes, all->count, all->size, 1, &copy))
               : NULL;
}

static const int *next_record(const Index *index, const int *record)
{
    const int *next = record + index->records.size / sizeof(int);
    return next < record_at(&index->records, index->records.count) && *next == *record ? next
                                                                                       : NULL;
}

static void spread_within(const Index *index, Group group, Records *result)
{
    FOR_EACH_RECORD (index, group, record)
        attach(record, group.copies, group.count, *record, result);
}

// On its way a record is preceded by its sender, and by its node's place among those that the two
// ranks share.
static void spread_between_ranks(const Layout *layout, const Index *index, Records *result)
{
    enum { HEADER = 2 };
    const Neighbour *neighbours = layout->neighbours.items;
    Records out = {.size = HEADER * sizeof(int) + result->size}, in = out;
    SCOPED LIST(int) ranks = {0};
    for (const Neighbour *to = neighbours; to < neighbours + layout->neighbours.count; to++)
        for (int place = 0; place < to->count; place++) {
            const Group group = group_at(&layout->shared, layout->sent.items[to->first + place]);
            FOR_EACH_RECORD (index, group, record) {
                int *parcel = append(&out);
                parcel[0] = parallel_rank();
                parcel[1] = place;
                memcpy(parcel + HEADER, record, result->size);
                LIST_PUSH(ranks, to->rank);
            }
        }
    in.bytes = parallel_route(out.bytes, ranks.items, out.count, out.size, &in.count);
    const Neighbour *from = neighbours;
    for (size_t r = 0; r < in.count; r++) {
        const int *parcel = record_at(&in, r);
        while (from->rank != parcel[0])
            from++;
        const Group group = group_at(&layout->shared, layout->sent.items[from->first + parcel[1]]);
        attach(parcel + HEADER, group.copies, group.count, -1, result);
    }
    memory_free(out.bytes);
    memory_free(in.bytes);
}

void *sharing_spread(const Layout *layout, const void *records, size_t count, size_t size,
                     size_t *received)
{
    SCOPED char *sorted = memory_copy(records, count, size);
    SCOPED bool *present = NEW(bool, layout_copy_count(layout));
    sort_records(sorted, count, size, 1);
    const Index index = {{sorted, size, count, count}, present};
    for (size_t r = 0; r < count; r++)
        present[*record_at(&index.records, r)] = true;

    Records result = {.size = size};
    for (size_t p = 0; p < layout->pairs.count; p += 2)
        spread_within(&index, (Group){layout->pairs.items + p, 2}, &result);
    for (size_t g = 0; g + 1 < layout->local.start.count; g++)
        spread_within(&index, group_at(&layout->local, g), &result);
    for (size_t g = 0; g < layout->owns_shared.count; g++)
        spread_within(&index, group_at(&layout->shared, g), &result);
    spread_between_ranks(layout, &index, &result);
    *received = result.count;
    return result.bytes;
}
