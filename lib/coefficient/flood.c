// An island is the pieces above the water that are connected. Each piece holds a copy of what is
// known of its island, in a form in which merging islands means taking the maximum.
#include "coefficient/flood.h"

#include "base/parallel.h"
#include "base/union_find.h"

#include <math.h>

typedef enum {
    NAME, // minus the number of the island's first piece
    PEAK, // its highest class that is in no body yet
    HOLDS_BODY,
    ON_BOUNDARY,
    FIRST_RIVAL, // of the islands that have just merged and stand out, the largest name
    LAST_RIVAL,  // and minus the smallest
    NEW_BODY,
    FACTS
} Fact;

typedef struct {
    const Pieces *pieces;
    int least_height;
    int64_t first_piece, body_count;
    double *facts[FACTS]; // per piece, ghosts included
    double *labels;
} Flood;

static int *find_islands(const Pieces *pieces, int water)
{
    const Piece *all = pieces->all.items;
    int *root = NEW(int, pieces->all.count);
    for (int p = 0; p < (int)pieces->all.count; p++)
        root[p] = p;
    for (size_t c = 0; c < pieces->contacts.count; c++) {
        const Contact contact = pieces->contacts.items[c];
        if (MIN(all[contact.a].class, all[contact.b].class) >= water)
            union_find_join(root, contact.a, contact.b);
    }
    for (int p = 0; p < (int)pieces->all.count; p++)
        root[p] = union_find_root(root, p);
    return root;
}

// Returns whether it raised a value of this rank's.
static bool spread_within_rank(const Pieces *pieces, const int *root, double *values)
{
    bool raised = false;
    for (size_t p = 0; p < pieces->all.count; p++)
        if (values[p] > values[root[p]])
            values[root[p]] = values[p], raised = true;
    for (int p = 0; p < pieces->count; p++)
        if (values[p] < values[root[p]])
            values[p] = values[root[p]], raised = true;
    return raised;
}

// Gives some facts their maximum over each island. News crosses one rank in each round.
static void spread(const Flood *flood, int water, Fact first, Fact last)
{
    const Pieces *pieces = flood->pieces;
    SCOPED int *root = find_islands(pieces, water);
    for (bool raised = true; parallel_max(raised) > 0;) {
        raised = false;
        for (Fact fact = first; fact <= last; fact++) {
            double *values = flood->facts[fact];
            scatter_fetch(pieces->ghosts, values, values + pieces->count);
            raised |= spread_within_rank(pieces, root, values);
        }
    }
}

static bool is_high(const Flood *flood, int piece, int water)
{
    return flood->facts[PEAK][piece] - water >= flood->least_height;
}

static bool becomes_body(const Flood *flood, int piece, int water, bool bottom)
{
    double *const *facts = flood->facts;
    return is_high(flood, piece, water) &&
           (facts[FIRST_RIVAL][piece] != -facts[LAST_RIVAL][piece] ||
            facts[ON_BOUNDARY][piece] > 0 || bottom);
}

// Of the islands as they were before this water, each numbered by its first piece.
static void make_bodies(Flood *flood, int water, bool bottom)
{
    double *const *facts = flood->facts;
    const int count = flood->pieces->count;
    int64_t own = 0, total = 0;
    for (int p = 0; p < count; p++) {
        const bool first = -facts[NAME][p] == (double)(flood->first_piece + p);
        facts[NEW_BODY][p] = first && becomes_body(flood, p, water, bottom) ? (double)++own : 0;
    }
    const int64_t before = flood->body_count + parallel_offset(own, &total);
    if (total == 0)
        return;
    flood->body_count += total;
    for (int p = 0; p < count; p++)
        facts[NEW_BODY][p] += facts[NEW_BODY][p] > 0 ? (double)before : 0;
    spread(flood, water + 1, NEW_BODY, NEW_BODY);
    for (int p = 0; p < count; p++) {
        if (facts[NEW_BODY][p] == 0)
            continue;
        flood->labels[p] = flood->labels[p] > 0 ? flood->labels[p] : facts[NEW_BODY][p];
        facts[PEAK][p] = -INFINITY;
        facts[HOLDS_BODY][p] = true;
    }
}

// Uncovers the pieces of class `water`.
static void lower_water(Flood *flood, int water, bool bottom)
{
    double *const *facts = flood->facts;
    for (int p = 0; p < flood->pieces->count; p++) {
        const bool stands_out = facts[HOLDS_BODY][p] > 0 || is_high(flood, p, water);
        facts[FIRST_RIVAL][p] = stands_out ? facts[NAME][p] : -INFINITY;
        facts[LAST_RIVAL][p] = stands_out ? -facts[NAME][p] : -INFINITY;
    }
    spread(flood, water, ON_BOUNDARY, LAST_RIVAL);
    make_bodies(flood, water, bottom);
    spread(flood, water, NAME, HOLDS_BODY);
}

int64_t flood_label(const Pieces *pieces, int bottom, int top, int least_height, double *labels)
{
    SCOPED double *table = NEW(double, pieces->all.count *FACTS);
    Flood flood = {pieces, least_height, parallel_offset(pieces->count, NULL), .labels = labels};
    for (Fact fact = 0; fact < FACTS; fact++)
        flood.facts[fact] = table + fact * pieces->all.count;
    for (int p = 0; p < pieces->count; p++) {
        flood.facts[NAME][p] = -(double)(flood.first_piece + p);
        flood.facts[PEAK][p] = pieces->all.items[p].class;
        flood.facts[ON_BOUNDARY][p] = pieces->all.items[p].on_boundary;
        labels[p] = 0;
    }
    for (int water = top; water >= bottom; water--)
        lower_water(&flood, water, water == bottom);
    return flood.body_count;
}
