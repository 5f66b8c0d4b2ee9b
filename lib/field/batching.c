#include "field/batching.h"

// The shapes that are told apart. All others wait in the last queue.
enum { SHAPES = 12 };

// Patches that wait for a full batch.
typedef struct {
    Tetrahedron shape;
    int count, patches[LANES];
} Queue;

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
        domain->at_place[(*next_place)++] = queue->patches[q];
    }
    queue->count = 0;
}

// A batch is placed when it is full, so neighbours stay close in memory.
static void place_all_of(Cost cost, bool on_rim, Domain *domain, int *next_place)
{
    Queue queues[SHAPES + 1] = {0};
    int shapes = 0;
    for (int p = 0; p < domain->patch_count; p++) {
        const Patch *patch = &domain->patches[p];
        if (patch->cost != cost || patch->on_rim != on_rim)
            continue;
        const bool fills_up = *next_place % LANES != 0;
        int s = fills_up ? SHAPES : 0;
        while (s < shapes && !are_translates(&queues[s].shape, &patch->shape))
            s++;
        if (s == shapes && s < SHAPES)
            queues[shapes++].shape = patch->shape;
        queues[s].patches[queues[s].count++] = p;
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
    int next_place = 0;
    place_all_of(COST_CURVED, true, domain, &next_place);
    place_all_of(COST_CURVED, false, domain, &next_place);
    domain->curved_batch_count = (next_place + LANES - 1) / LANES;
    place_all_of(COST_UNIFORM, true, domain, &next_place);
    place_all_of(COST_VARYING, true, domain, &next_place);
    place_all_of(COST_VARYING, false, domain, &next_place);
    place_all_of(COST_UNIFORM, false, domain, &next_place);
    for (const Patch *patch = domain->patches; patch < domain->patches + next_place; patch++)
        if (patch->on_rim)
            domain->rim_batch_count = MAX(domain->rim_batch_count, patch->place / LANES + 1);
    while (next_place < LANES * domain->batch_count)
        domain->at_place[next_place++] = -1;
}
