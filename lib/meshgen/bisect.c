// All macros rank their edges in the same way, and each is cut at its first. So the two on either
// side of a face cut it alike, and the mesh conforms as soon as no edge is cut on one side only.
#include "meshgen/bisect.h"

#include "geometry/map.h"
#include "geometry/quality.h"
#include "geometry/surface.h"
#include "mesh/precision.h"

#include <string.h>

enum { NONE = -1 };

// A new vertex lies on the curved macro, which may flatten the straight piece or turn it over. The
// solver takes that piece for the true one's likeness, so one that keeps less than this share of
// its volume is cut again. Any share between 0 and 1 would end the cutting.
static const double LEAST_LIKENESS = 0.2;

typedef struct {
    Vec3 straight, position; // in the old straight macros, and in the new mesh
    int ends[2];             // of the edge that it halves, ascending
    // The vertices that halve the edges from this one to later ones form a chain.
    int first_middle, next_middle;
} Vertex;

typedef struct {
    int vertices[4];
    int parent;
    unsigned outer; // bit f: face f lies in the parent's face f
    bool due, whole;
} Piece;

typedef struct {
    const Mesh *mesh;
    double unit; // of length
    LIST(Vertex) vertices;
    LIST(Piece) pieces;
} Bisection;

typedef struct {
    int low, high;
} Edge;

static Edge edge_of(const Piece *piece, int edge)
{
    const int a = piece->vertices[EDGE_ENDS[edge][0]], b = piece->vertices[EDGE_ENDS[edge][1]];
    return (Edge){MIN(a, b), MAX(a, b)};
}

static int find_middle(const Bisection *self, Edge edge)
{
    const Vertex *vertices = self->vertices.items;
    int middle = vertices[edge.low].first_middle;
    while (middle != NONE && vertices[middle].ends[1] != edge.high)
        middle = vertices[middle].next_middle;
    return middle;
}

static int provide_middle(Bisection *self, Edge edge, int macro)
{
    if (find_middle(self, edge) == NONE) {
        Vertex *low = &self->vertices.items[edge.low];
        const Vec3 straight = vec3_middle(low->straight, self->vertices.items[edge.high].straight);
        const Map map = map_of(self->mesh, macro);
        const Vertex middle = {
            straight, map_vertex(&map, straight), {edge.low, edge.high}, NONE, low->first_middle};
        low->first_middle = (int)self->vertices.count;
        LIST_PUSH(self->vertices, middle);
    }
    return find_middle(self, edge);
}

// Single precision makes equal lengths equal in spite of rounding, and their vertices then decide.
static bool goes_before(const Bisection *self, Edge a, Edge b)
{
    const Vertex *v = self->vertices.items;
    const float first =
        (float)(vec3_norm(vec3_sub(v[a.low].position, v[a.high].position)) / self->unit);
    const float second =
        (float)(vec3_norm(vec3_sub(v[b.low].position, v[b.high].position)) / self->unit);
    if (first != second)
        return first > second;
    return a.low != b.low ? a.low < b.low : a.high < b.high;
}

static bool is_distorted(const Bisection *self, const Piece *piece)
{
    if (!mesh_macro_is_curved(self->mesh, piece->parent))
        return false;
    const Map map = map_of(self->mesh, piece->parent);
    Tetrahedron straight, moved, core; // the core is the piece, shrunk about its centre
    for (int v = 0; v < 4; v++) {
        straight.vertex[v] = self->vertices.items[piece->vertices[v]].straight;
        moved.vertex[v] = self->vertices.items[piece->vertices[v]].position;
    }
    const double shrink = 0.1;
    const Vec3 centre = tetrahedron_centre(&straight);
    for (int v = 0; v < 4; v++)
        core.vertex[v] =
            map_vertex(&map, vec3_step(centre, shrink, vec3_sub(straight.vertex[v], centre)));
    return pow(shrink, 3) * tetrahedron_signed_volume(&moved) / tetrahedron_signed_volume(&core) <
           LEAST_LIKENESS;
}

// One half takes the piece's place, and the other goes to the end.
static void bisect(Bisection *self, size_t place)
{
    const Piece piece = self->pieces.items[place];
    int longest = 0;
    for (int e = 1; e < TETRAHEDRON_EDGES; e++)
        if (goes_before(self, edge_of(&piece, e), edge_of(&piece, longest)))
            longest = e;
    const int middle = provide_middle(self, edge_of(&piece, longest), piece.parent);
    Piece halves[2] = {piece, piece};
    for (int h = 0; h < 2; h++) {
        halves[h].vertices[EDGE_ENDS[longest][!h]] = middle;
        halves[h].outer &= ~(1U << EDGE_ENDS[longest][h]);
        halves[h].whole = false;
        halves[h].due = is_distorted(self, &halves[h]);
    }
    self->pieces.items[place] = halves[0];
    LIST_PUSH(self->pieces, halves[1]);
}

static bool needs_cutting(const Bisection *self, const Piece *piece)
{
    for (int e = 0; e < TETRAHEDRON_EDGES; e++)
        if (find_middle(self, edge_of(piece, e)) != NONE)
            return true;
    return piece->due;
}

static Status cut_until_closed(Bisection *self)
{
    for (size_t before = 0; before < self->pieces.count;) {
        before = self->pieces.count;
        for (size_t p = 0; p < self->pieces.count; p++)
            while (needs_cutting(self, &self->pieces.items[p])) {
                REQUIRE(self->pieces.count < MAX_MACROS,
                        "the refined mesh would have more than %d macros", MAX_MACROS);
                bisect(self, p);
            }
    }
    return STATUS_OK;
}

// The pieces of macro m are those from start[m] up to start[m + 1]. The caller frees the array.
static int *sort_by_parent(Bisection *self)
{
    const int macros = self->mesh->macro_count;
    SCOPED Piece *unsorted = memory_copy(self->pieces.items, self->pieces.count, sizeof(Piece));
    int *start = NEW(int, macros + 2);
    for (size_t p = 0; p < self->pieces.count; p++)
        start[unsorted[p].parent + 2]++;
    for (int m = 0; m < macros; m++)
        start[m + 2] += start[m + 1];
    for (size_t p = 0; p < self->pieces.count; p++)
        self->pieces.items[start[unsorted[p].parent + 1]++] = unsorted[p];
    return start;
}

static void carry_tags(const Bisection *self, const int *start, Mesh *fine)
{
    const Mesh *coarse = self->mesh;
    for (size_t f = 0; f < coarse->tagged_faces.count; f++) {
        const TaggedFace old = coarse->tagged_faces.items[f];
        for (int m = start[old.macro]; m < start[old.macro + 1]; m++)
            if (self->pieces.items[m].outer >> old.face & 1)
                LIST_PUSH(fine->tagged_faces, (TaggedFace){m, old.face, old.tag});
    }
    for (size_t l = 0; l < coarse->labels.count; l++)
        LIST_PUSH(fine->labels, coarse->labels.items[l]);
}

static Status assemble(Bisection *self, Mesh **result)
{
    SCOPED int *start = sort_by_parent(self);
    OWNED(mesh) Mesh *fine = mesh_create((int)self->vertices.count, (int)self->pieces.count);
    SCOPED Vec3 *straight = NEW(Vec3, fine->vertex_count);
    for (int v = 0; v < fine->vertex_count; v++) {
        fine->vertices[v] = self->vertices.items[v].position;
        straight[v] = self->vertices.items[v].straight;
    }
    SCOPED int *parents = NEW(int, fine->macro_count);
    SCOPED bool *whole = NEW(bool, fine->macro_count);
    for (int m = 0; m < fine->macro_count; m++) {
        const Piece *piece = &self->pieces.items[m];
        memcpy(fine->macros[m], piece->vertices, sizeof piece->vertices);
        fine->regions[m] = self->mesh->regions[piece->parent];
        parents[m] = piece->parent;
        whole[m] = piece->whole;
    }
    fine->up = mesh_up(self->mesh);
    carry_tags(self, start, fine);
    TRY(mesh_connect(fine));
    mesh_limit_precision(fine, self->mesh->rounding);
    mesh_order_vertices_except(fine, whole);
    TRY(map_inherit(fine, self->mesh, parents, straight));
    *result = TAKE(fine);
    return STATUS_OK;
}

Status mesh_bisect(const Mesh *mesh, const bool *marked, Mesh **bisected)
{
    Bisection self = {mesh, .unit = cbrt(mesh_volume(mesh))};
    self.vertices.capacity = (size_t)mesh->vertex_count;
    self.vertices.items = NEW(Vertex, mesh->vertex_count);
    self.pieces.capacity = (size_t)mesh->macro_count;
    self.pieces.items = NEW(Piece, mesh->macro_count);
    for (int v = 0; v < mesh->vertex_count; v++)
        LIST_PUSH(self.vertices,
                  (Vertex){mesh->vertices[v], mesh->vertices[v], .first_middle = NONE});
    for (int m = 0; m < mesh->macro_count; m++) {
        const int *v = mesh->macros[m];
        LIST_PUSH(self.pieces, (Piece){{v[0], v[1], v[2], v[3]}, m, 0xf, marked[m], true});
    }
    Status status = cut_until_closed(&self);
    if (status == STATUS_OK)
        status = assemble(&self, bisected);
    memory_free(self.vertices.items);
    memory_free(self.pieces.items);
    return status;
}
