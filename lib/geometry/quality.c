#include "geometry/quality.h"

#include "base/sort.h"
#include "base/union_find.h"

#include <string.h>

// Vertices coincide if they are about this fraction of the mesh's extent apart, or less.
static const double COINCIDENT = 1e-8;

static double squared(Vec3 v)
{
    return vec3_dot(v, v);
}

// Of the tetrahedron that has a path of edges a, b, c.
static double squared_edges(Vec3 a, Vec3 b, Vec3 c)
{
    return squared(a) + squared(b) + squared(c) + squared(vec3_add(a, b)) +
           squared(vec3_add(b, c)) + squared(vec3_add(a, vec3_add(b, c)));
}

typedef struct {
    double own, worst_descendant;
} Shape;

// A descendant takes the steps from vertex to vertex in another order, and keeps the volume.
static Shape shape_of(const Tetrahedron *tetrahedron)
{
    const Vec3 *v = tetrahedron->vertex;
    const Vec3 a = vec3_sub(v[1], v[0]), b = vec3_sub(v[2], v[1]), c = vec3_sub(v[3], v[2]);
    const double own = squared_edges(a, b, c), side = cbrt(3 * tetrahedron_volume(tetrahedron));
    const double worst = fmax(own, fmax(squared_edges(b, a, c), squared_edges(a, c, b)));
    return (Shape){12 * side * side / own, 12 * side * side / worst};
}

MeshQuality mesh_quality(const Mesh *mesh)
{
    MeshQuality quality = {.worst = 1, .worst_refined = 1, .shortest_edge = INFINITY};
    double low_cosine = 1, high_cosine = -1;
    for (int m = 0; m < mesh->macro_count; m++) {
        const Tetrahedron macro = mesh_macro(mesh, m);
        const Shape shape = shape_of(&macro);
        quality.worst = fmin(quality.worst, shape.own);
        quality.mean += shape.own / mesh->macro_count;
        quality.worst_refined = fmin(quality.worst_refined, shape.worst_descendant);

        Vec3 inward[4];
        tetrahedron_gradients(&macro, inward);
        for (int a = 0; a < 4; a++) {
            inward[a] = vec3_unit(inward[a]);
            for (int b = 0; b < a; b++) {
                const double edge = vec3_norm(vec3_sub(macro.vertex[a], macro.vertex[b]));
                quality.shortest_edge = fmin(quality.shortest_edge, edge);
                quality.longest_edge = fmax(quality.longest_edge, edge);
                low_cosine = fmin(low_cosine, -vec3_dot(inward[a], inward[b]));
                high_cosine = fmax(high_cosine, -vec3_dot(inward[a], inward[b]));
            }
        }
    }
    quality.smallest_angle = acos(fmin(high_cosine, 1)) * 180 / M_PI;
    quality.largest_angle = acos(fmax(low_cosine, -1)) * 180 / M_PI;
    return quality;
}

// Only the diagonal that cuts the inner octahedron matters, so three of the 24 orders cover all
// cases. Each is its own inverse.
static const int ORDERS[3][4] = {{0, 1, 2, 3}, {0, 2, 1, 3}, {0, 1, 3, 2}};

// Rounding must not break ties, or a change of units or of digits would change the refined mesh.
static int best_order(const Tetrahedron *macro, double precision)
{
    const double tie = fmax(1e-9, 10 * precision / tetrahedron_longest_edge(macro));
    int best = 0;
    double best_quality = 0;
    for (int order = 0; order < LENGTH(ORDERS); order++) {
        Tetrahedron ordered;
        for (int v = 0; v < 4; v++)
            ordered.vertex[v] = macro->vertex[ORDERS[order][v]];
        const double quality = shape_of(&ordered).worst_descendant;
        if (quality > best_quality * (1 + tie))
            best = order, best_quality = quality;
    }
    return best;
}

static void reorder(int items[4], const int order[4])
{
    const int before[4] = {items[0], items[1], items[2], items[3]};
    for (int v = 0; v < 4; v++)
        items[v] = before[order[v]];
}

void mesh_order_vertices(Mesh *mesh)
{
    mesh_order_vertices_except(mesh, NULL);
}

void mesh_order_vertices_except(Mesh *mesh, const bool *kept)
{
    SCOPED int *orders = NEW(int, mesh->macro_count);
    for (int m = 0; m < mesh->macro_count; m++) {
        const Tetrahedron macro = mesh_macro(mesh, m);
        orders[m] = kept && kept[m] ? 0 : best_order(&macro, mesh->precision);
        reorder(mesh->macros[m], ORDERS[orders[m]]);
        reorder(mesh->neighbours[m], ORDERS[orders[m]]);
    }
    for (int m = 0; m < mesh->macro_count; m++)
        for (int face = 0; face < 4; face++) {
            const int side = mesh->neighbours[m][face];
            if (side != NO_NEIGHBOUR)
                mesh->neighbours[m][face] = side / 4 * 4 + ORDERS[orders[side / 4]][side % 4];
        }
    for (size_t f = 0; f < mesh->tagged_faces.count; f++) {
        TaggedFace *tagged = &mesh->tagged_faces.items[f];
        tagged->face = ORDERS[orders[tagged->macro]][tagged->face];
    }
}

static int *create_singletons(int count)
{
    int *parent = union_find_create(count);
    return parent;
}

// Joins the vertices that share a cell of a grid.
static void join_in_cells(const Mesh *mesh, Vec3 origin, double width, double shift, int *parent)
{
    SCOPED struct {
        int cell[3], vertex;
    } *binned = memory_allocate((size_t)mesh->vertex_count, sizeof *binned);
    for (int v = 0; v < mesh->vertex_count; v++) {
        binned[v].vertex = v;
        for (int a = 0; a < 3; a++)
            binned[v].cell[a] = (int)((mesh->vertices[v].c[a] - origin.c[a]) / width + shift);
    }
    sort_records(binned, (size_t)mesh->vertex_count, sizeof *binned, 3);
    for (int v = 1; v < mesh->vertex_count; v++)
        if (!memcmp(binned[v].cell, binned[v - 1].cell, sizeof binned->cell))
            union_find_join(parent, binned[v].vertex, binned[v - 1].vertex);
}

int mesh_count_duplicate_vertices(const Mesh *mesh, Vec3 *example)
{
    Vec3 low = mesh->vertices[0], high = low;
    for (int v = 1; v < mesh->vertex_count; v++)
        for (int a = 0; a < 3; a++) {
            low.c[a] = fmin(low.c[a], mesh->vertices[v].c[a]);
            high.c[a] = fmax(high.c[a], mesh->vertices[v].c[a]);
        }
    // Each axis can part two close points in only one of four shifted grids, which leaves one grid
    // where they share a cell.
    SCOPED int *parent = create_singletons(mesh->vertex_count);
    for (int grid = 0; grid < 4; grid++)
        join_in_cells(mesh, low, 4 * COINCIDENT * vec3_norm(vec3_sub(high, low)), grid / 4.0,
                      parent);

    int count = 0;
    for (int v = 0; v < mesh->vertex_count; v++)
        if (parent[v] != v && count++ == 0)
            *example = mesh->vertices[v];
    return count;
}

int mesh_count_pieces(const Mesh *mesh, int *piece_of_macro)
{
    SCOPED int *parent = create_singletons(mesh->macro_count);
    for (int m = 0; m < mesh->macro_count; m++)
        for (int face = 0; face < 4; face++)
            if (mesh->neighbours[m][face] != NO_NEIGHBOUR)
                union_find_join(parent, m, mesh->neighbours[m][face] / 4);
    int count = 0;
    for (int m = 0; m < mesh->macro_count; m++) {
        const int root = union_find_root(parent, m);
        if (piece_of_macro)
            piece_of_macro[m] = root == m ? count : piece_of_macro[root];
        count += root == m;
    }
    return count;
}

double tetrahedron_stretch(const Tetrahedron *tetrahedron)
{
    const double in_cube = sqrt(6);
    Vec3 gradient[4]; // each is as long as the inverse of a height
    tetrahedron_gradients(tetrahedron, gradient);
    double steepest = 0;
    for (int v = 0; v < 4; v++)
        steepest = fmax(steepest, vec3_norm(gradient[v]));
    return tetrahedron_longest_edge(tetrahedron) * steepest / in_cube;
}

double quality_stretch(const Mesh *mesh)
{
    double sum = 0;
    for (int m = 0; m < mesh->macro_count; m++) {
        const Tetrahedron macro = mesh_macro(mesh, m);
        sum += tetrahedron_volume(&macro) * pow(tetrahedron_stretch(&macro), 4);
    }
    return pow(sum / mesh_volume(mesh), 0.25);
}
