#include "field/sharing.h"

#include "base/parallel.h"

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

// On its way to another rank, a record is preceded by the copy that it is meant for.
typedef struct {
    int number, node;
} Target;

typedef struct {
    const Layout *layout;
    const LatticePoint *points;
    Records result, parcels;
    LIST(int) ranks; // per parcel
} Spreading;

static void pass_to(Spreading *self, const Incidence *other, LatticePoint p, const int *record)
{
    if (other->patch >= 0) {
        attach(record, layout_copy(self->layout, other->patch, p), &self->result);
        return;
    }
    Target *target = (Target *)append(&self->parcels);
    *target = (Target){other->number, lattice_index(p)};
    memcpy(target + 1, record, self->result.size);
    LIST_PUSH(self->ranks, other->rank);
}

static void pass_to_all(Spreading *self, const int *record)
{
    const Layout *layout = self->layout;
    const Domain *domain = layout->domain;
    const LatticePoint p = self->points[layout_node_of(layout, *record)];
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
        if (other != own)
            pass_to(self, other, layout_entity_node(other, weight), record);
}

void *sharing_spread(const Layout *layout, const void *records, size_t count, size_t size,
                     size_t *received)
{
    SCOPED LatticePoint *points = lattice_points(layout->patch_level);
    Spreading self = {layout, points, {.size = size}, {.size = sizeof(Target) + size}, {0}};
    for (size_t r = 0; r < count; r++)
        pass_to_all(&self, (const int *)((const char *)records + r * size));

    Records in = {.size = self.parcels.size};
    in.bytes =
        parallel_route(self.parcels.bytes, self.ranks.items, self.ranks.count, in.size, &in.count);
    for (size_t r = 0; r < in.count; r++) {
        const Target *target = (const Target *)record_at(&in, r);
        const int patch = shards_find(layout->domain->shards, target->number);
        attach((const int *)(target + 1), layout_copy(layout, patch, points[target->node]),
               &self.result);
    }
    memory_free(self.parcels.bytes);
    memory_free(self.ranks.items);
    memory_free(in.bytes);
    *received = self.result.count;
    return self.result.bytes;
}
