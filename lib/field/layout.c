#include "field/layout.h"

#include "base/parallel.h"
#include "base/sort.h"
#include "field/exchange.h"

#include <limits.h>

bool layout_next_entity_node(const Layout *layout, const Entity *entity, int weight[3])
{
    if (weight[0] == 0) {
        weight[1] = entity->vertex_count > 1;
        weight[2] = entity->vertex_count > 2;
    } else if (entity->vertex_count > 1 && weight[0] > 1) {
        weight[1]++;
    } else if (entity->vertex_count > 2) {
        weight[1] = 1;
        weight[2]++;
    } else {
        return false;
    }
    weight[0] = layout->n - weight[1] - weight[2];
    return weight[0] > 0;
}

LatticePoint layout_entity_node(const Incidence *incidence, const int weight[3])
{
    int barycentric[4] = {0};
    for (int v = 0; v < 3; v++)
        barycentric[incidence->vertex[v]] += weight[v];
    return lattice_from_weights(barycentric);
}

static void add_group(const Layout *layout, const Entity *entity, const int weight[3],
                      CopyGroups *groups)
{
    const Incidence *incidences = &layout->domain->incidences.items[entity->first];
    for (int c = 0; c < entity->count; c++)
        if (incidences[c].patch >= 0)
            LIST_PUSH(groups->copies, layout_copy(layout, incidences[c].patch,
                                                  layout_entity_node(&incidences[c], weight)));
    LIST_PUSH(groups->start, (int)groups->copies.count);
}

typedef struct {
    Links to_owners, to_sharers;
} Ties;

static void add_shared_node(Layout *layout, const Incidence *incidences, int count, Ties *ties)
{
    const int node = (int)layout->owns_shared.count;
    const bool owned = incidences->rank == parallel_rank();
    LIST_PUSH(layout->owns_shared, owned);
    if (!owned)
        LIST_PUSH(ties->to_owners, (Link){incidences->rank, node});
    for (int c = 1; owned && c < count; c++)
        if (incidences[c].rank != incidences[c - 1].rank)
            LIST_PUSH(ties->to_sharers, (Link){incidences[c].rank, node});
}

static void add_entity(Layout *layout, const Entity *entity, Ties *ties)
{
    if (entity->count == 1 || seams_cover(layout->domain, entity))
        return;
    const Incidence *incidences = &layout->domain->incidences.items[entity->first];
    const bool shared = incidences[0].rank != incidences[entity->count - 1].rank;
    for (int weight[3] = {0}; layout_next_entity_node(layout, entity, weight);) {
        add_group(layout, entity, weight, shared ? &layout->shared : &layout->local);
        if (shared)
            add_shared_node(layout, incidences, entity->count, ties);
    }
}

static int count_owned(const Layout *layout)
{
    const int n = layout->n;
    const int inside[] = {0, 1, n - 1, (n - 1) * (n - 2) / 2, (n - 1) * (n - 2) * (n - 3) / 6};
    int count = 0;
    for (int patch = 0; patch < layout->domain->patch_count; patch++)
        for (unsigned entity = 1; entity < ENTITY_COUNT; entity++)
            if (layout->domain->patches[patch].owned >> entity & 1)
                count += inside[__builtin_popcount(entity)];
    return count;
}

// Codes with a repeated vertex get nodes too, which nothing uses.
static void list_face_nodes(Layout *layout)
{
    layout->face_node_count = (layout->n - 1) * (layout->n - 2) / 2;
    int *next = layout->face_nodes = NEW(int, FACE_CODES * layout->face_node_count);
    for (int code = 0; code < FACE_CODES; code++) {
        const Incidence face = {.vertex = {code % 4, code / 4 % 4, code / 16}};
        for (int weight[3] = {0};
             layout_next_entity_node(layout, &(Entity){.vertex_count = 3}, weight);)
            *next++ = lattice_index(layout_entity_node(&face, weight));
    }
}

typedef struct {
    int batch, copies, entity;
} Turn;

// By their last batch, and then by their copies, which makes the loops over those predictable.
// Those that other ranks share keep their common order, in batch 0.
static Turn *order_entities(const Domain *domain)
{
    Turn *turns = NEW(Turn, domain->entities.count);
    for (int e = 0; e < (int)domain->entities.count; e++) {
        const Entity *entity = &domain->entities.items[e];
        bool shared = false;
        int last = 0;
        for (int c = entity->first; c < entity->first + entity->count; c++) {
            const int patch = domain->incidences.items[c].patch;
            shared = shared || patch < 0;
            last = shared ? 0 : MAX(last, domain->patches[patch].place / LANES);
        }
        turns[e] = (Turn){last, shared ? 0 : entity->count, e};
    }
    sort_records(turns, domain->entities.count, sizeof *turns, 2);
    return turns;
}

// Counting from the patch keeps more digits of an edge in single precision.
static void store_positions(Layout *layout)
{
    for (Precision precision = 0; precision < PRECISION_COUNT; precision++)
        layout->positions[precision] = array_create(
            3 * (size_t)layout->node_count * (size_t)layout->domain->curved_batch_count, precision);
    double *positions = layout->positions[PRECISION_DOUBLE].data;
    for (int patch = 0; patch < layout->domain->patch_count; patch++) {
        if (!layout_patch_is_curved(layout, patch))
            continue;
        const Vec3 first = layout_position(layout, patch, (LatticePoint){0});
        for (LatticePoint p = {0}; p.i <= layout->n; lattice_advance(&p)) {
            const Vec3 arm = vec3_sub(layout_position(layout, patch, p), first);
            for (size_t c = 0; c < 3; c++)
                positions[layout_offset(layout_copy(layout, patch, p), 3) + c * LANES] =
                    arm.c[c] / layout->domain->length;
        }
    }
    array_assign(layout->positions[PRECISION_SINGLE], 1, layout->positions[PRECISION_DOUBLE]);
}

Status layout_create(const Domain *domain, int level, Layout **layout)
{
    const int patch_level = level - domain->depth, n = 1 << patch_level;
    const double copies = (double)domain->batch_count * LANES * lattice_node_count(patch_level);
    const double most = parallel_max(copies);
    REQUIRE(most <= INT_MAX, "one rank would hold %.3g nodes, and the limit is %d; use more ranks",
            most, INT_MAX);

    Layout *result = *layout = NEW(Layout, 1);
    *result =
        (Layout){domain, level, patch_level, n, .node_count = lattice_node_count(patch_level)};
    LIST_PUSH(result->local.start, 0);
    LIST_PUSH(result->shared.start, 0);

    Ties ties = {0};
    SCOPED Turn *turns = order_entities(domain);
    result->first_local = NEW(int, domain->batch_count + 1);
    for (size_t t = 0, batch = 0; batch < (size_t)domain->batch_count; batch++) {
        for (; t < domain->entities.count && turns[t].batch == (int)batch; t++)
            add_entity(result, &domain->entities.items[turns[t].entity], &ties);
        result->first_local[batch + 1] = (int)result->local.start.count - 1;
    }
    list_face_nodes(result);
    result->exchange = exchange_create(result->owns_shared.count, ties.to_owners, ties.to_sharers);
    memory_free(ties.to_owners.items);
    memory_free(ties.to_sharers.items);
    if (domain->curved_batch_count > 0)
        store_positions(result);
    result->owned_count = count_owned(result);
    parallel_offset(result->owned_count, &result->global_node_count);
    return STATUS_OK;
}

static void release_groups(CopyGroups *groups)
{
    memory_free(groups->start.items);
    memory_free(groups->copies.items);
}

void layout_destroy(Layout *layout)
{
    if (!layout)
        return;
    memory_free(layout->face_nodes);
    memory_free(layout->first_local);
    release_groups(&layout->local);
    release_groups(&layout->shared);
    memory_free(layout->owns_shared.items);
    exchange_destroy(layout->exchange);
    for (Precision precision = 0; precision < PRECISION_COUNT; precision++)
        array_destroy(&layout->positions[precision]);
    memory_free(layout);
}
