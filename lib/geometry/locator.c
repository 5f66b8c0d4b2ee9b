#include "geometry/locator.h"

#include "geometry/map.h"
#include "geometry/side_projection.h"

enum { LEAF_SIZE = 2 };

// How negative a barycentric coordinate may be. No point of a curved wall can be written down
// exactly, so there it allows for six digits.
static const double FLAT_SLACK = 1e-8, CURVED_SLACK = 2e-5;

typedef struct {
    Vec3 low, high;
} Box;

typedef struct {
    Box box;
    int macro;
    unsigned sides; // bit f: its face f is a side to search
    double reach;   // a point so near to one of those lies on it
} Item;

// The branches are in depth-first order, so a search needs no stack.
typedef struct {
    Box box;
    int first, count; // its items
    int after;        // the next branch that is not part of this one
} Branch;

struct Locator {
    const Mesh *mesh;
    double slack;
    Item *items;
    LIST(Branch) branches;
};

static const Box EMPTY = {{{INFINITY, INFINITY, INFINITY}}, {{-INFINITY, -INFINITY, -INFINITY}}};

static void include(Box *box, Vec3 point)
{
    for (int c = 0; c < 3; c++) {
        box->low.c[c] = MIN(box->low.c[c], point.c[c]);
        box->high.c[c] = MAX(box->high.c[c], point.c[c]);
    }
}

static bool holds(const Box *box, Vec3 point)
{
    for (int c = 0; c < 3; c++)
        if (!(point.c[c] >= box->low.c[c] && point.c[c] <= box->high.c[c]))
            return false;
    return true;
}

static Vec3 centre(const Box *box)
{
    return vec3_scale(0.5, vec3_add(box->low, box->high));
}

static Item item_of(const Locator *locator, int macro, unsigned sides)
{
    const Map map = map_of(locator->mesh, macro);
    const Tetrahedron shape = mesh_macro(locator->mesh, macro);
    const Hull hull = map_hull(&map, &shape);
    Box box = EMPTY;
    for (int v = 0; v < hull.count; v++)
        include(&box, hull.corner[v]);
    const double slack = locator->slack * vec3_norm(vec3_sub(box.high, box.low));
    double reach = slack;
    for (int face = 0; face < 4; face++)
        if (sides >> face & 1)
            reach = fmax(reach, slack + side_uncertainty(locator->mesh, 4 * macro + face));
    const Vec3 margin = vec3_scale(reach + 3 * slack, (Vec3){{1, 1, 1}});
    return (Item){{vec3_sub(box.low, margin), vec3_add(box.high, margin)}, macro, sides, reach};
}

// Moves to the front the items in the lower half of the longest side of `centres`, and counts them.
static int split(Item *items, int count, const Box *centres)
{
    const Vec3 size = vec3_sub(centres->high, centres->low);
    int axis = 0, lower = 0;
    for (int c = 1; c < 3; c++)
        axis = size.c[c] > size.c[axis] ? c : axis;
    for (int i = 0; i < count; i++)
        if (centre(&items[i].box).c[axis] < centre(centres).c[axis]) {
            const Item item = items[i];
            items[i] = items[lower];
            items[lower++] = item;
        }
    return lower > 0 ? lower : count / 2;
}

static void grow(Locator *locator, int first, int count)
{
    Item *items = locator->items + first;
    Box all = EMPTY, centres = EMPTY;
    for (int i = 0; i < count; i++) {
        include(&all, items[i].box.low);
        include(&all, items[i].box.high);
        include(&centres, centre(&items[i].box));
    }
    const size_t branch = locator->branches.count;
    LIST_PUSH(locator->branches, (Branch){all, first, count, 0});
    if (count > LEAF_SIZE) {
        const int lower = split(items, count, &centres);
        grow(locator, first, lower);
        grow(locator, first + lower, count - lower);
    }
    locator->branches.items[branch].after = (int)locator->branches.count;
}

Locator *locator_create(const Mesh *mesh, const Sides *only)
{
    const int count = only ? only->count : mesh->macro_count;
    Locator *locator = NEW(Locator, 1);
    locator->mesh = mesh;
    locator->slack = mesh_is_curved(mesh) ? CURVED_SLACK : FLAT_SLACK;
    locator->items = NEW(Item, count);
    for (int i = 0; i < count; i++) {
        unsigned sides = only ? 1U << only->sides[i] % 4 : 0;
        for (int face = 0; face < 4 && !only; face++)
            sides |= (unsigned)(mesh->neighbours[i][face] == NO_NEIGHBOUR) << face;
        locator->items[i] = item_of(locator, only ? only->sides[i] / 4 : i, sides);
    }
    grow(locator, 0, count);
    return locator;
}

void locator_destroy(Locator *locator)
{
    if (!locator)
        return;
    memory_free(locator->items);
    memory_free(locator->branches.items);
    memory_free(locator);
}

// Returns the least barycentric coordinate: negative outside, or not a number.
static double place_in(const Mesh *mesh, Vec3 position, Location *location)
{
    const Map map = map_of(mesh, location->macro);
    const Tetrahedron shape = mesh_macro(mesh, location->macro);
    const double *b = location->barycentric;
    tetrahedron_barycentric(&shape, map_invert(&map, position), location->barycentric);
    return fmin(fmin(b[0], b[1]), fmin(b[2], b[3]));
}

// Where a search stands in the tree. It starts as {0}.
typedef struct {
    int branch, item;
} Cursor;

// Steps through the items whose boxes hold a position. Returns NULL after the last.
static const Item *next_item(const Locator *locator, Vec3 position, Cursor *cursor)
{
    while (cursor->branch < (int)locator->branches.count) {
        const Branch *branch = &locator->branches.items[cursor->branch];
        const bool within = holds(&branch->box, position);
        while (within && branch->count <= LEAF_SIZE && cursor->item < branch->count) {
            const Item *item = &locator->items[branch->first + cursor->item++];
            if (holds(&item->box, position))
                return item;
        }
        *cursor = (Cursor){within ? cursor->branch + 1 : branch->after, 0};
    }
    return NULL;
}

Location locator_find_on_side(const Locator *locator, Vec3 position, int *face)
{
    Location best = {.macro = OUTSIDE};
    double nearest = INFINITY;
    Cursor cursor = {0};
    for (const Item *item; (item = next_item(locator, position, &cursor));)
        for (int f = 0; f < 4; f++) {
            if (!(item->sides >> f & 1))
                continue;
            Location location = {.macro = item->macro};
            const double distance =
                side_project(locator->mesh, 4 * item->macro + f, position, location.barycentric);
            if (distance <= item->reach && distance < nearest)
                nearest = distance, best = location, *face = f;
        }
    return best;
}

Location locator_find(const Locator *locator, Vec3 position)
{
    Location best = {.macro = OUTSIDE};
    double deepest = -locator->slack;
    Cursor cursor = {0};
    for (const Item *item; deepest <= 0 && (item = next_item(locator, position, &cursor));) {
        Location location = {.macro = item->macro};
        const double depth = place_in(locator->mesh, position, &location);
        if (depth > deepest)
            deepest = depth, best = location;
    }
    return best.macro != OUTSIDE ? best : locator_find_on_side(locator, position, &(int){0});
}

// Writes the point as a mean of the vertices and midpoints of Bey's child, and returns the child.
// weight[a][b], with a <= b, belongs to the midpoint of a and b.
static int weigh_midpoints(const double b[4], double weight[4][4])
{
    for (int corner = 0; corner < 4; corner++)
        if (b[corner] >= 0.5) {
            for (int v = 0; v < 4; v++)
                weight[MIN(v, corner)][MAX(v, corner)] = 2 * b[v] - (v == corner);
            return corner;
        }
    // The octahedron is cut along the planes s = 0 and t = 0, which meet in its axis from 02 to 13.
    const double s = b[0] + b[1] - b[2] - b[3], t = b[0] + b[3] - b[1] - b[2];
    weight[0][1] = fmax(s, 0), weight[2][3] = fmax(-s, 0);
    weight[0][3] = fmax(t, 0), weight[1][2] = fmax(-t, 0);
    weight[0][2] = 2 * b[0] - weight[0][1] - weight[0][3];
    weight[1][3] = 2 * b[1] - weight[0][1] - weight[1][2];
    return 4 + 2 * (s < 0) + (t > 0);
}

int64_t locate_descendant(int depth, double barycentric[4])
{
    int64_t element = 0;
    for (int d = 0; d < depth; d++) {
        double weight[4][4] = {{0}};
        const int child = weigh_midpoints(barycentric, weight);
        for (int v = 0; v < 4; v++) {
            const int *ends = BEY_CHILD[child][v];
            barycentric[v] = weight[MIN(ends[0], ends[1])][MAX(ends[0], ends[1])];
        }
        element = CHILDREN * element + child;
    }
    return element;
}
