#include "partition/refine.h"

#include "base/sort.h"

#include <string.h>

typedef struct {
    int low, high;
    int use; // 16 * macro + 4 * a + b, for the macro's vertices a < b
} Edge;

typedef LIST(Edge) Edges;

// Sorted by their ends. A vertex counts as an edge from itself to itself.
static Edges edges_of(const Mesh *mesh)
{
    Edges edges = {0};
    for (int use = 0; use < 16 * mesh->macro_count; use++) {
        const int a = mesh->macros[use / 16][use / 4 % 4], b = mesh->macros[use / 16][use % 4];
        if (use / 4 % 4 <= use % 4)
            LIST_PUSH(edges, (Edge){MIN(a, b), MAX(a, b), use});
    }
    sort_records(edges.items, edges.count, sizeof(Edge), 2);
    return edges;
}

static bool is_new(const Edges *edges, size_t e)
{
    const Edge *edge = &edges->items[e];
    return e == 0 || edge->low != edge[-1].low || edge->high != edge[-1].high;
}

static Mesh *refine_once(const Mesh *mesh)
{
    SCOPED Edges edges = edges_of(mesh);
    SCOPED int *midpoint = NEW(int, 16 * mesh->macro_count);
    SCOPED LIST(Vec3) vertices = {0};
    for (size_t e = 0; e < edges.count; e++) {
        const Edge *edge = &edges.items[e];
        if (is_new(&edges, e))
            LIST_PUSH(vertices, vec3_scale(0.5, vec3_add(mesh->vertices[edge->low],
                                                         mesh->vertices[edge->high])));
        midpoint[edge->use] = (int)vertices.count - 1;
    }

    Mesh *fine = mesh_create((int)vertices.count, CHILDREN * mesh->macro_count);
    for (size_t v = 0; v < vertices.count; v++)
        fine->vertices[v] = vertices.items[v];
    for (int m = 0; m < fine->macro_count; m++)
        for (int v = 0; v < 4; v++) {
            const int *ends = BEY_CHILD[m % CHILDREN][v];
            fine->macros[m][v] = midpoint[16 * (m / CHILDREN) + 4 * ends[0] + ends[1]];
        }
    return fine;
}

Status mesh_refine(const Mesh *mesh, int depth, Mesh **refined)
{
    OWNED(mesh) Mesh *result = mesh_create(mesh->vertex_count, mesh->macro_count);
    memcpy(result->vertices, mesh->vertices, (size_t)mesh->vertex_count * sizeof(Vec3));
    memcpy(result->macros, mesh->macros, (size_t)mesh->macro_count * sizeof(int[4]));
    memcpy(result->neighbours, mesh->neighbours, (size_t)mesh->macro_count * sizeof(int[4]));
    for (int d = 0; d < depth; d++) {
        Mesh *finer = refine_once(result);
        mesh_destroy(result);
        result = finer;
    }
    if (depth > 0)
        TRY(mesh_connect(result));
    *refined = TAKE(result);
    return STATUS_OK;
}

// The elements that share a vertex with one of `own`. With no `numbers`, they count from 0.
static Surroundings select_around(const Mesh *mesh, const int *numbers, const Shards *own)
{
    SCOPED bool *touched = NEW(bool, mesh->vertex_count);
    for (int m = 0, slot = 0; slot < own->count; m++) {
        if ((numbers ? numbers[m] : m) != own->numbers[slot])
            continue;
        for (int v = 0; v < 4; v++)
            touched[mesh->macros[m][v]] = true;
        slot++;
    }
    SCOPED LIST(int) kept = {0};
    for (int m = 0; m < mesh->macro_count; m++) {
        const int *v = mesh->macros[m];
        if (touched[v[0]] || touched[v[1]] || touched[v[2]] || touched[v[3]])
            LIST_PUSH(kept, m);
    }
    const Surroundings result = {mesh_create(mesh->vertex_count, (int)kept.count),
                                 NEW(int, kept.count)};
    memcpy(result.mesh->vertices, mesh->vertices, (size_t)mesh->vertex_count * sizeof(Vec3));
    for (size_t k = 0; k < kept.count; k++) {
        memcpy(result.mesh->macros[k], mesh->macros[kept.items[k]], sizeof(int[4]));
        result.numbers[k] = numbers ? numbers[kept.items[k]] : kept.items[k];
    }
    return result;
}

// Shards that touch have ancestors that touch. And refine_once() orders the new vertices by the old
// ones, whichever elements it is given.
Surroundings surroundings_create(const Shards *shards)
{
    OWNED(shards) Shards *macros = shards_above(shards, 0);
    Surroundings result = select_around(shards->mesh, NULL, macros);
    for (int depth = 1; depth <= shards->depth; depth++) {
        SCOPED_SURROUNDINGS Surroundings coarser = result;
        OWNED(mesh) Mesh *children = refine_once(coarser.mesh);
        SCOPED int *numbers = NEW(int, children->macro_count);
        for (int m = 0; m < children->macro_count; m++)
            numbers[m] = CHILDREN * coarser.numbers[m / CHILDREN] + m % CHILDREN;
        OWNED(shards) Shards *own = shards_above(shards, depth);
        result = select_around(children, numbers, own);
    }
    return result;
}

void surroundings_release(Surroundings *surroundings)
{
    mesh_destroy(surroundings->mesh);
    memory_free(surroundings->numbers);
}

int mesh_refined_side(int side, int depth)
{
    for (; depth > 0; depth--) {
        const int face = bey_parent_face(side / 4 % CHILDREN, side % 4);
        if (face < 0)
            return -1;
        side = 4 * (side / 4 / CHILDREN) + face;
    }
    return side;
}

double mesh_refined_node_count(const Mesh *mesh, int depth)
{
    const double n = 1 << depth, on_face = (n - 1) * (n - 2) / 2;
    double count = mesh->macro_count * on_face * (n - 3) / 3;
    for (int side = 0; side < 4 * mesh->macro_count; side++)
        count += mesh->neighbours[side / 4][side % 4] < side ? on_face : 0;
    SCOPED Edges edges = edges_of(mesh);
    for (size_t e = 0; e < edges.count; e++)
        if (is_new(&edges, e))
            count += edges.items[e].low == edges.items[e].high ? 1 : n - 1;
    return count;
}
