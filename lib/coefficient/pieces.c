// Leaves of different heights meet across faces. The trace of an element on one of its faces lists
// the leaves along it, in an order that both sides agree on, so two traces side by side give all
// contacts. That serves between siblings and between shards alike.
#include "coefficient/pieces.h"

#include "base/parallel.h"
#include "base/sort.h"
#include "base/union_find.h"
#include "partition/refine.h"

#include <string.h>

// A face of an element, as three of its vertices in a chosen order.
typedef struct {
    int child; // where the element is one of eight
    int vertex[3];
} OrderedFace;

// The next `length` finest triangles of a face belong to `item`, a leaf or a piece.
typedef struct {
    int side; // between shards: 4 * number + face
    int item, length;
    int rank, class; // of a piece
} Run;

typedef LIST(Run) Runs;

// Children are node numbers, or ~leaf.
typedef struct {
    int child[CHILDREN];
} TreeNode;

typedef struct {
    OrderedFace quarters[4][4][4][4]; // of the face with vertices [a][b][c]
    OrderedFace inner[CHILDREN][2];   // the eight faces between siblings, from both sides
    const ElementValues *classes;
    int *parent; // per leaf, for union-find
    LIST(TreeNode) nodes;
    Contacts contacts;
    Runs traces[2];
} Search;

// The first child from `child` on that has all three points, each a set of parent vertices.
static OrderedFace find_face(const int points[3], int child)
{
    for (; child < CHILDREN; child++) {
        OrderedFace face = {child, {0}};
        int found = 0;
        for (int v = 0; v < 4; v++)
            for (int p = 0; p < 3; p++)
                if (points[p] == (1 << BEY_CHILD[child][v][0] | 1 << BEY_CHILD[child][v][1])) {
                    face.vertex[p] = v;
                    found++;
                }
        if (found == 3)
            return face;
    }
    return (OrderedFace){-1, {0}};
}

static void tabulate_faces(Search *search)
{
    for (int code = 0; code < 64; code++) {
        const int a = 1 << code / 16, b = 1 << code / 4 % 4, c = 1 << code % 4;
        const int points[4][3] = {
            {a, a | b, a | c}, {a | b, b, b | c}, {a | c, b | c, c}, {a | b, b | c, a | c}};
        for (int q = 0; q < 4; q++)
            search->quarters[code / 16][code / 4 % 4][code % 4][q] = find_face(points[q], 0);
    }
    for (int side = 0, count = 0; side < 4 * CHILDREN; side++) {
        int points[3];
        for (int p = 0; p < 3; p++) {
            const int *ends = BEY_CHILD[side / 4][(side + 1 + p) % 4];
            points[p] = 1 << ends[0] | 1 << ends[1];
        }
        const OrderedFace other = find_face(points, side / 4 + 1);
        if (other.child >= 0) {
            search->inner[count][0] = find_face(points, side / 4);
            search->inner[count++][1] = other;
        }
    }
}

static inline void trace(const Search *search, int node, int height, const int vertex[3],
                         Runs *runs)
{
    if (node < 0) {
        LIST_PUSH(*runs, (Run){.item = ~node, .length = 1 << 2 * height});
        return;
    }
    for (int q = 0; q < 4; q++) {
        const OrderedFace *quarter = &search->quarters[vertex[0]][vertex[1]][vertex[2]][q];
        trace(search, search->nodes.items[node].child[quarter->child], height - 1, quarter->vertex,
              runs);
    }
}

// Lays two traces of a face of `area` triangles side by side.
static void add_contacts(const Run *a, const Run *b, int area, Contacts *contacts)
{
    for (int end_a = a->length, end_b = b->length;;) {
        LIST_PUSH(*contacts, (Contact){a->item, b->item});
        const int position = MIN(end_a, end_b);
        if (position == area)
            return;
        if (end_a == position)
            end_a += (++a)->length;
        if (end_b == position)
            end_b += (++b)->length;
    }
}

// Most contacts are within a class, and need not be listed.
static void touch(Search *search, int a, int b)
{
    if (search->classes->value[a] == search->classes->value[b])
        union_find_join(search->parent, a, b);
    else
        LIST_PUSH(search->contacts, (Contact){a, b});
}

// Builds the tree over the leaves from `*leaf` on, and records their contacts.
static int search_tree(Search *search, int height, int *leaf)
{
    if (search->classes->height[*leaf] == height)
        return ~(*leaf)++;
    TreeNode node;
    for (int c = 0; c < CHILDREN; c++)
        node.child[c] = search_tree(search, height - 1, leaf);
    for (int f = 0; f < CHILDREN; f++) {
        const int a = node.child[search->inner[f][0].child],
                  b = node.child[search->inner[f][1].child];
        if (a < 0 && b < 0) {
            touch(search, ~a, ~b);
            continue;
        }
        for (int s = 0; s < 2; s++) {
            const OrderedFace *face = &search->inner[f][s];
            search->traces[s].count = 0;
            trace(search, node.child[face->child], height - 1, face->vertex, &search->traces[s]);
        }
        add_contacts(search->traces[0].items, search->traces[1].items, 1 << 2 * (height - 1),
                     &search->contacts);
    }
    LIST_PUSH(search->nodes, node);
    return (int)search->nodes.count - 1;
}

static void remove_repeats(Contacts *contacts)
{
    sort_records(contacts->items, contacts->count, sizeof(Contact), 2);
    size_t kept = 0;
    for (size_t c = 0; c < contacts->count; c++)
        if (kept == 0 ||
            memcmp(&contacts->items[c], &contacts->items[kept - 1], sizeof(Contact)) != 0)
            contacts->items[kept++] = contacts->items[c];
    contacts->count = kept;
}

static void form_pieces(Search *search, int slot, Pieces *found)
{
    const double *class = search->classes->value;
    Contacts *contacts = &search->contacts;
    for (size_t c = 0; c < contacts->count; c++)
        if (class[contacts->items[c].a] == class[contacts->items[c].b])
            union_find_join(search->parent, contacts->items[c].a, contacts->items[c].b);
    for (int leaf = (int)search->classes->start[slot]; leaf < search->classes->start[slot + 1];
         leaf++) {
        const int root = union_find_root(search->parent, leaf);
        if (root == leaf)
            LIST_PUSH(found->all, (Piece){.class = (int)class[leaf]});
        found->of_leaf[leaf] = root == leaf ? (int)found->all.count - 1 : found->of_leaf[root];
    }
    Contact last = {0, 0};
    for (size_t c = 0; c < contacts->count; c++) {
        const int a = found->of_leaf[contacts->items[c].a];
        const int b = found->of_leaf[contacts->items[c].b];
        if (a != b && (MIN(a, b) != last.a || MAX(a, b) != last.b))
            LIST_PUSH(found->contacts, last = (Contact){MIN(a, b), MAX(a, b)});
    }
}

// The traces of this rank's faces between shards, in the order of their sides.
typedef struct {
    Runs runs;
    LIST(int) opposite; // per run: the side that it meets
} Surface;

static void release_surface(Surface *surface)
{
    memory_free(surface->runs.items);
    memory_free(surface->opposite.items);
}

// `side` is of the surroundings' mesh.
static void trace_shard_face(Search *search, const Surroundings *around, int side, int root,
                             Pieces *found, Surface *surface)
{
    // Both shards order the face's vertices by their numbers.
    const int *number = around->mesh->macros[side / 4];
    int vertex[3] = {0};
    for (int v = 0; v < 4; v++) {
        int place = 0;
        for (int w = 0; w < 4; w++)
            place += w != side % 4 && number[w] < number[v];
        if (v != side % 4)
            vertex[place] = v;
    }
    const int other = around->mesh->neighbours[side / 4][side % 4];
    Runs *runs = &search->traces[0], *kept = &surface->runs;
    runs->count = 0;
    trace(search, root, search->classes->level, vertex, runs);
    for (size_t r = 0; r < runs->count; r++) {
        const int piece = found->of_leaf[runs->items[r].item];
        if (other == NO_NEIGHBOUR) {
            found->all.items[piece].on_boundary = true;
        } else if (r > 0 && kept->items[kept->count - 1].item == piece) {
            kept->items[kept->count - 1].length += runs->items[r].length;
        } else {
            LIST_PUSH(*kept,
                      (Run){4 * around->numbers[side / 4] + side % 4, piece, runs->items[r].length,
                            parallel_rank(), found->all.items[piece].class});
            LIST_PUSH(surface->opposite, 4 * around->numbers[other / 4] + other % 4);
        }
    }
}

static void search_shards(const Shards *shards, const Surroundings *around,
                          const ElementValues *classes, Pieces *found, Surface *surface)
{
    const int64_t leaf_count = classes->start[classes->slot_count];
    SCOPED int *parent = NEW(int, leaf_count);
    for (int leaf = 0; leaf < leaf_count; leaf++)
        parent[leaf] = leaf;
    found->of_leaf = NEW(int, leaf_count);

    Search search = {.classes = classes, .parent = parent};
    tabulate_faces(&search);
    for (int slot = 0, leaf = 0, m = 0; slot < shards->count; slot++) {
        search.nodes.count = search.contacts.count = 0;
        const int root = search_tree(&search, classes->level, &leaf);
        form_pieces(&search, slot, found);
        while (around->numbers[m] != shards->numbers[slot])
            m++;
        for (int face = 0; face < 4; face++)
            trace_shard_face(&search, around, 4 * m + face, root, found, surface);
    }
    found->count = (int)found->all.count;
    memory_free(search.nodes.items);
    memory_free(search.contacts.items);
    memory_free(search.traces[0].items);
    memory_free(search.traces[1].items);
}

// Each trace goes to the side that it meets. So this returns one for each of this rank's, in order.
static Run *swap_traces(const Shards *shards, const Surface *surface, size_t *count)
{
    SCOPED Run *out = memory_copy(surface->runs.items, surface->runs.count, sizeof(Run));
    SCOPED int *holders = NEW(int, surface->runs.count);
    for (size_t r = 0; r < surface->runs.count; r++) {
        out[r].side = surface->opposite.items[r];
        holders[r] = shards_holder(shards, out[r].side / 4);
    }
    Run *in = parallel_route(out, holders, surface->runs.count, sizeof(Run), count);
    sort_records(in, *count, sizeof(Run), 1);
    return in;
}

static void connect_shards(const Shards *shards, int level, const Surface *surface, Pieces *found)
{
    size_t count = 0;
    SCOPED Run *opposite = swap_traces(shards, surface, &count);
    SCOPED LIST(Address) ghosts = {0};
    for (Run *run = opposite; run < opposite + count; run++) {
        if (run->rank == parallel_rank())
            continue;
        LIST_PUSH(ghosts, (Address){run->rank, run->item});
        run->item = (int)found->all.count;
        LIST_PUSH(found->all, (Piece){.class = run->class});
    }
    found->ghosts = scatter_create(ghosts.items, (int)ghosts.count);

    const Run *own = surface->runs.items;
    for (size_t r = 0, o = 0; r < count; r++) {
        if (r > 0 && opposite[r].side == opposite[r - 1].side)
            continue;
        while (own[o].side != opposite[r].side)
            o++;
        add_contacts(&own[o], &opposite[r], 1 << 2 * level, &found->contacts);
    }
}

Status pieces_create(const Shards *shards, const ElementValues *classes, Pieces **pieces)
{
    Pieces *found = *pieces = NEW(Pieces, 1);
    SCOPED_SURROUNDINGS Surroundings around = surroundings_create(shards);
    TRY(status_agree(mesh_connect(around.mesh)));
    __attribute__((cleanup(release_surface))) Surface surface = {0};
    search_shards(shards, &around, classes, found, &surface);
    connect_shards(shards, classes->level, &surface, found);
    remove_repeats(&found->contacts);
    return STATUS_OK;
}

void pieces_destroy(Pieces *pieces)
{
    if (!pieces)
        return;
    memory_free(pieces->all.items);
    memory_free(pieces->contacts.items);
    scatter_destroy(pieces->ghosts);
    memory_free(pieces->of_leaf);
    memory_free(pieces);
}
