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

static void attach(const int *record, int copy, Records *result)
{
    *(int *)memcpy(append(result), record, result->size) = copy;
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

// Of the records that are sorted by their copies.
#define FOR_EACH_RECORD(sorted, group, record)                                              \
    for (const int *copy = (group).copies; copy < (group).copies + (group).count; copy++)   \
        for (const int *record = first_record(sorted, *copy); is_of(sorted, record, *copy); \
             (record) += (sorted)->size / sizeof(int))

static const int *first_record(const Records *sorted, int copy)
{
    return record_at(sorted,
                     sort_lower_bound(sorted->bytes, sorted->count, sorted->size, 1, &copy));
}

static bool is_of(const Records *sorted, const int *record, int copy)
{
    return record < record_at(sorted, sorted->count) && *record == copy;
}

static void spread_within_rank(const Layout *layout, const LatticePoint *points, const int *record,
                               Records *result)
{
    const Domain *domain = layout->domain;
    const LatticePoint p = points[layout_node_of(layout, *record)];
    const int patch = layout_patch_of(layout, *record),
              kind = lattice_entity(layout->n, p.i, p.j, p.k);
    if (kind == ENTITY_INTERIOR)
        return;
    const Entity *entity = &domain->entities.items[domain->patches[patch].entities[kind]];
    const Incidence *first = &domain->incidences.items[entity->first], *own = first;
    while (own->patch != patch)
        own++;
    const int barycentric[4] = {layout->n - p.i, p.i - p.j, p.j - p.k, p.k};
    int weight[3] = {0};
    for (int v = 0; v < entity->vertex_count; v++)
        weight[v] = barycentric[own->vertex[v]];
    for (const Incidence *other = first; other < first + entity->count; other++)
        if (other != own && other->patch >= 0)
            attach(record, layout_copy(layout, other->patch, layout_entity_node(other, weight)),
                   result);
}

// On its way a record is preceded by its sender, and by its node's place among those that the two
// ranks share.
static void spread_between_ranks(const Layout *layout, const Records *sorted, Records *result)
{
    enum { HEADER = 2 };
    const Neighbour *neighbours = layout->neighbours.items;
    Records out = {.size = HEADER * sizeof(int) + result->size}, in = out;
    SCOPED LIST(int) ranks = {0};
    for (const Neighbour *to = neighbours; to < neighbours + layout->neighbours.count; to++)
        for (int place = 0; place < to->count; place++) {
            const Group group = group_at(&layout->shared, layout->sent.items[to->first + place]);
            FOR_EACH_RECORD (sorted, group, record) {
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
        for (int c = 0; c < group.count; c++)
            attach(parcel + HEADER, group.copies[c], result);
    }
    memory_free(out.bytes);
    memory_free(in.bytes);
}

void *sharing_spread(const Layout *layout, const void *records, size_t count, size_t size,
                     size_t *received)
{
    SCOPED char *bytes = memory_copy(records, count, size);
    sort_records(bytes, count, size, 1);
    const Records sorted = {bytes, size, count, count};
    SCOPED LatticePoint *points = lattice_points(layout->patch_level);
    Records result = {.size = size};
    for (size_t r = 0; r < count; r++)
        spread_within_rank(layout, points, record_at(&sorted, r), &result);
    spread_between_ranks(layout, &sorted, &result);
    *received = result.count;
    return result.bytes;
}
