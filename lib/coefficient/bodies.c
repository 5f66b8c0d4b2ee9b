#include "coefficient/bodies.h"

#include "base/parallel.h"
#include "base/union_find.h"
#include "coefficient/pieces.h"

enum {
    LEAST_HEIGHT = 3, // in classes: a contrast of 64 always qualifies, and one under 16 never
    MAX_PIECES = 2 * MAX_MACROS, // beyond that the field is noise, and the graph too large
    NONE = -1,
};

// Class boundaries avoid round contrasts, where rounding would make them depend on the units.
static const double CLASS_SHIFT = 0.6180339887;

static int class_of(double viscosity, double least)
{
    return ilogb(fmin(viscosity / least, 1e300) / CLASS_SHIFT) / 2;
}

// What is known of the pieces above the water that are connected to a root piece.
typedef struct {
    int peak;        // the highest class that is in no body yet
    int first, last; // the chain of pieces that are in no body yet
    bool on_boundary, holds_body;
    int rivals; // of the islands that just merged into this one, those that stand out
} Island;

typedef struct {
    const Pieces *graph;
    int least_height;
    Island *islands;
    int *parent, *next, *label; // per piece
    int body_count;
} Flood;

static void make_body(Flood *flood, Island *island)
{
    flood->body_count++;
    for (int piece = island->first; piece != NONE; piece = flood->next[piece])
        flood->label[piece] = flood->body_count;
    island->first = NONE;
    island->peak = NONE;
    island->holds_body = true;
}

static void absorb(Flood *flood, Island *island, const Island *other)
{
    island->peak = MAX(island->peak, other->peak);
    island->holds_body |= other->holds_body;
    if (other->first == NONE)
        return;
    *(island->first == NONE ? &island->first : &flood->next[island->last]) = other->first;
    island->last = other->last;
}

// Uncovers the pieces of class `water`.
static void lower_water(Flood *flood, int water, bool bottom)
{
    const Pieces *graph = flood->graph;
    SCOPED LIST(int) roots = {0};
    for (int p = 0; p < (int)graph->count; p++)
        if (graph->pieces[p].class >= water && flood->parent[p] == p) {
            LIST_PUSH(roots, p);
            flood->islands[p].rivals = 0;
        }
    for (size_t c = 0; c < graph->contact_count; c++) {
        const Contact contact = graph->contacts[c];
        if (MIN(graph->pieces[contact.a].class, graph->pieces[contact.b].class) == water)
            union_find_join(flood->parent, contact.a, contact.b);
    }
    for (size_t r = 0; r < roots.count; r++) {
        const Island *island = &flood->islands[roots.items[r]];
        Island *merged = &flood->islands[union_find_root(flood->parent, roots.items[r])];
        merged->rivals += island->holds_body || island->peak - water >= flood->least_height;
        merged->on_boundary |= island->on_boundary;
    }
    // A root comes before the islands that it absorbs, so it is judged before it grows.
    for (size_t r = 0; r < roots.count; r++) {
        Island *island = &flood->islands[roots.items[r]];
        Island *merged = &flood->islands[union_find_root(flood->parent, roots.items[r])];
        if (island->peak - water >= flood->least_height &&
            (merged->rivals > 1 || merged->on_boundary || bottom))
            make_body(flood, island);
        if (merged != island)
            absorb(flood, merged, island);
    }
}

// Sets the label of every piece, and returns the number of bodies.
static int label_pieces(const Pieces *graph, int bottom, int top, int least_height, int *label)
{
    SCOPED Island *islands = NEW(Island, graph->count);
    SCOPED int *parent = NEW(int, graph->count);
    SCOPED int *next = NEW(int, graph->count);
    for (int p = 0; p < (int)graph->count; p++) {
        islands[p] = (Island){.peak = graph->pieces[p].class,
                              .first = p,
                              .last = p,
                              .on_boundary = graph->pieces[p].on_boundary};
        parent[p] = p;
        next[p] = NONE;
        label[p] = 0;
    }
    Flood flood = {graph, least_height, islands, parent, next, label, 0};
    for (int water = top; water >= bottom; water--)
        lower_water(&flood, water, water == bottom);
    return flood.body_count;
}

// A leaf is mostly of the class of the last, whose bounds then spare the logarithm.
static void classify_leaves(const double *viscosity, int64_t count, double least, double *classes)
{
    double low = 0, high = 0;
    for (int64_t leaf = 0, class = 0; leaf < count; leaf++) {
        if (!(viscosity[leaf] > low && viscosity[leaf] < high)) {
            class = class_of(viscosity[leaf], least);
            low = ldexp((1 + 1e-9) * CLASS_SHIFT * least, 2 * (int)class);
            high = (4 - 1e-8) * low;
        }
        classes[leaf] = (double)class;
    }
}

static ElementValues *classify(const ElementValues *viscosity, double least)
{
    ElementValues *classes = element_values_create(viscosity->level, viscosity->slot_count, 0);
    for (int slot = 0; slot < viscosity->slot_count; slot++) {
        const int64_t first = viscosity->start[slot],
                      count = element_values_leaves(viscosity, slot);
        SCOPED double *of_leaf = NEW(double, count);
        classify_leaves(viscosity->value + first, count, least, of_leaf);
        element_values_append_all(classes, of_leaf, viscosity->height + first, count);
        element_values_close_slot(classes);
    }
    return classes;
}

Bodies *bodies_find(const Mesh *mesh, const Viscosity *viscosity)
{
    OWNED(element_values)
    ElementValues *classes = classify(viscosity->values[viscosity->level], viscosity->min);
    const int bottom = class_of(1, 1), top = class_of(viscosity->max, viscosity->min);
    OWNED(pieces)
    Pieces *graph = top - bottom >= LEAST_HEIGHT ? pieces_create(mesh, classes, MAX_PIECES) : NULL;

    Bodies *bodies = NEW(Bodies, 1);
    SCOPED int *label = NEW(int, graph ? graph->count : 0);
    for (int height = LEAST_HEIGHT; graph; height++) {
        bodies->count = label_pieces(graph, bottom, top, height, label);
        if (bodies->count <= MAX_BODIES)
            break;
    }

    bodies->labels = element_values_create(classes->level, classes->slot_count, 0);
    for (int slot = 0; slot < classes->slot_count; slot++) {
        const int64_t first = classes->start[slot], count = element_values_leaves(classes, slot);
        SCOPED double *of_leaf = NEW(double, count);
        for (int64_t leaf = 0; graph && leaf < count; leaf++)
            of_leaf[leaf] = label[graph->of_leaf[first + leaf]];
        element_values_append_all(bodies->labels, of_leaf, classes->height + first, count);
        element_values_close_slot(bodies->labels);
    }
    return bodies;
}

typedef struct {
    int macro, rank;
} Order;

typedef struct {
    int macro, height;
    double label;
} Leaf;

// The shares ascend with the ranks, so the leaves arrive in the order of the set.
static Leaf *fetch_leaves(const ElementValues *labels, const Mesh *mesh, MacroSet set,
                          size_t *count)
{
    SCOPED Order *placed = NEW(Order, set.count);
    SCOPED int *holders = NEW(int, set.count);
    for (int slot = 0; slot < set.count; slot++) {
        placed[slot] = (Order){set.macros[slot], parallel_rank()};
        holders[slot] = parallel_share_holder(mesh->macro_count, set.macros[slot]);
    }
    size_t order_count = 0;
    SCOPED Order *orders = parallel_route(placed, holders, set.count, sizeof(Order), &order_count);

    SCOPED LIST(Leaf) leaves = {0};
    SCOPED LIST(int) ranks = {0};
    for (const Order *order = orders; order < orders + order_count; order++) {
        const int64_t slot =
            order->macro - parallel_share_start(mesh->macro_count, parallel_rank());
        for (int64_t leaf = labels->start[slot]; leaf < labels->start[slot + 1]; leaf++) {
            LIST_PUSH(leaves, (Leaf){order->macro, labels->height[leaf], labels->value[leaf]});
            LIST_PUSH(ranks, order->rank);
        }
    }
    return parallel_route(leaves.items, ranks.items, leaves.count, sizeof(Leaf), count);
}

void bodies_move(Bodies *bodies, const Mesh *mesh, MacroSet set)
{
    OWNED(element_values) ElementValues *shared = bodies->labels;
    size_t count = 0, next = 0;
    SCOPED Leaf *leaves = fetch_leaves(shared, mesh, set, &count);
    bodies->labels = element_values_create(shared->level, set.count, (int64_t)count);
    for (int slot = 0; slot < set.count; slot++) {
        for (; next < count && leaves[next].macro == set.macros[slot]; next++)
            element_values_append(bodies->labels, leaves[next].label, leaves[next].height);
        element_values_close_slot(bodies->labels);
    }
}

void bodies_destroy(Bodies *bodies)
{
    if (!bodies)
        return;
    element_values_destroy(bodies->labels);
    memory_free(bodies);
}
