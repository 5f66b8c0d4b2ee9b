#include "field/batching.h"

#include "base/sort.h"

// The shapes that are told apart. All others wait in the last queue.
enum { SHAPES = 12 };

enum { MORTON_BITS = 10 }; // for each axis

// The mesh's own order is kept unless the way through it is so many times as long as Morton's.
static const double LONGEST_DETOUR = 2;

// A patch, in the order of placing.
typedef struct {
    int key, patch;
    Vec3 centre; // of its macro
} Stop;

// Patches that wait for a full batch.
typedef struct {
    Tetrahedron shape;
    int count, patches[LANES];
} Queue;

static double way_through(const Stop *stops, int count)
{
    double length = 0;
    for (int s = 1; s < count; s++)
        length += vec3_norm(vec3_sub(stops[s].centre, stops[s - 1].centre));
    return length;
}

// Of a point in the cube of side `size` around the origin.
static int morton_key(Vec3 point, double size)
{
    int key = 0;
    for (int c = 0; c < 3; c++) {
        const int cell = (int)((point.c[c] / size + 0.5) * ((1 << MORTON_BITS) - 1));
        for (int bit = 0; bit < MORTON_BITS; bit++)
            key |= (cell >> bit & 1) << (3 * bit + c);
    }
    return key;
}

// A mesh generator may list its elements in any order, and then each sum over a node's copies would
// miss the cache. The caller frees the result.
static Stop *order_patches(const Domain *domain)
{
    const int count = domain->patch_count;
    SCOPED Stop *own = NEW(Stop, count);
    double reach = domain->length;
    for (int p = 0; p < count; p++) {
        const Tetrahedron macro = mesh_macro(domain->mesh, domain->patches[p].macro);
        own[p] = (Stop){0, p, tetrahedron_centre(&macro)};
        reach = fmax(reach, vec3_norm(vec3_sub(own[p].centre, own->centre)));
    }
    for (int p = 0; p < count; p++)
        own[p].key = morton_key(vec3_sub(own[p].centre, own->centre), 2 * reach);
    SCOPED Stop *sorted = memory_copy(own, (size_t)count, sizeof *own);
    sort_records(sorted, (size_t)count, sizeof *sorted, 1);
    return way_through(own, count) > LONGEST_DETOUR * way_through(sorted, count) ? TAKE(sorted)
                                                                                 : TAKE(own);
}

static bool are_translates(const Tetrahedron *a, const Tetrahedron *b)
{
    for (int v = 1; v < 4; v++) {
        const Vec3 edge = vec3_sub(a->vertex[v], a->vertex[0]);
        const Vec3 difference = vec3_sub(edge, vec3_sub(b->vertex[v], b->vertex[0]));
        if (vec3_dot(difference, difference) > 1e-20 * vec3_dot(edge, edge))
            return false;
    }
    return true;
}

static void place_queue(Domain *domain, Queue *queue, int *next_place)
{
    for (int q = 0; q < queue->count; q++) {
        domain->patches[queue->patches[q]].place = *next_place;
        domain->owned_at_place[*next_place] = domain->patches[queue->patches[q]].owned;
        domain->at_place[(*next_place)++] = queue->patches[q];
    }
    queue->count = 0;
}

// A batch is placed when it is full, so neighbours stay close in memory.
static void place_all_of(Cost cost, bool on_rim, const Stop *order, Domain *domain, int *next_place)
{
    Queue queues[SHAPES + 1] = {0};
    int shapes = 0;
    for (const Stop *stop = order; stop < order + domain->patch_count; stop++) {
        const Patch *patch = &domain->patches[stop->patch];
        if (patch->cost != cost || patch->on_rim != on_rim)
            continue;
        const bool fills_up = *next_place % LANES != 0;
        int s = fills_up ? SHAPES : 0;
        while (s < shapes && !are_translates(&queues[s].shape, &patch->shape))
            s++;
        if (s == shapes && s < SHAPES)
            queues[shapes++].shape = patch->shape;
        queues[s].patches[queues[s].count++] = stop->patch;
        if (fills_up || queues[s].count == LANES)
            place_queue(domain, &queues[s], next_place);
    }
    for (int s = 0; s <= SHAPES; s++)
        place_queue(domain, &queues[s], next_place);
}

// The curved batches must be the first. The varying patches of the rim and of the inside follow
// each other, which leaves few batches of mixed cost.
void batching_place(Domain *domain)
{
    SCOPED Stop *order = order_patches(domain);
    int next_place = 0;
    place_all_of(COST_CURVED, true, order, domain, &next_place);
    place_all_of(COST_CURVED, false, order, domain, &next_place);
    domain->curved_batch_count = (next_place + LANES - 1) / LANES;
    place_all_of(COST_UNIFORM, true, order, domain, &next_place);
    place_all_of(COST_VARYING, true, order, domain, &next_place);
    place_all_of(COST_VARYING, false, order, domain, &next_place);
    place_all_of(COST_UNIFORM, false, order, domain, &next_place);
    for (const Patch *patch = domain->patches; patch < domain->patches + next_place; patch++)
        if (patch->on_rim)
            domain->rim_batch_count = MAX(domain->rim_batch_count, patch->place / LANES + 1);
    while (next_place < LANES * domain->batch_count)
        domain->at_place[next_place++] = -1;
}
