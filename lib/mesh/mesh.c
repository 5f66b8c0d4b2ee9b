#include "mesh/mesh.h"

#include "base/sort.h"
#include "mesh/precision.h"

#include <string.h>

// A macro is degenerate if its volume is below this fraction of its longest edge cubed.
static const double DEGENERATE = 1e-12;

Mesh *mesh_create(int vertex_count, int macro_count)
{
    Mesh *mesh = NEW(Mesh, 1);
    mesh->vertex_count = vertex_count;
    mesh->macro_count = macro_count;
    mesh->vertices = NEW(Vec3, vertex_count);
    mesh->macros = NEW(int[4], macro_count);
    mesh->regions = NEW(int, macro_count);
    mesh->neighbours = NEW(int[4], macro_count);
    return mesh;
}

void mesh_destroy(Mesh *mesh)
{
    if (!mesh)
        return;
    memory_free(mesh->vertices);
    memory_free(mesh->macros);
    memory_free(mesh->regions);
    memory_free(mesh->neighbours);
    memory_free(mesh->tagged_faces.items);
    memory_free(mesh->labels.items);
    memory_free(mesh->curvature.interfaces.items);
    memory_free(mesh->curvature.knots.items);
    memory_free(mesh->curvature.edges.items);
    memory_free(mesh->curvature.bulges.items);
    memory_free(mesh->curvature.walls.items);
    memory_free(mesh->curvature.bulges_of_macro);
    memory_free(mesh->curvature.wall_of_side);
    memory_free(mesh);
}

Tetrahedron mesh_macro(const Mesh *mesh, int macro)
{
    Tetrahedron tetrahedron;
    for (int v = 0; v < 4; v++)
        tetrahedron.vertex[v] = mesh->vertices[mesh->macros[macro][v]];
    return tetrahedron;
}

void mesh_face_vertices(const Mesh *mesh, int macro, int face, int vertices[3])
{
    for (int v = 0; v < 3; v++)
        vertices[v] = mesh->macros[macro][(face + 1 + v) % 4];
    sort_few(vertices, 3);
}

double mesh_volume(const Mesh *mesh)
{
    long double volume = 0;
    for (int m = 0; m < mesh->macro_count; m++) {
        const Tetrahedron macro = mesh_macro(mesh, m);
        volume += tetrahedron_volume(&macro);
    }
    return (double)volume;
}

static Status check_macro(const Mesh *mesh, int m)
{
    for (int v = 0; v < 4; v++)
        REQUIRE(mesh->macros[m][v] >= 0 && mesh->macros[m][v] < mesh->vertex_count,
                "tetrahedron %d refers to vertex %d, but there are %d vertices", m,
                mesh->macros[m][v], mesh->vertex_count);
    const Tetrahedron macro = mesh_macro(mesh, m);
    const double longest = tetrahedron_longest_edge(&macro);
    const double volume = tetrahedron_volume(&macro), *at = macro.vertex[0].c;
    REQUIRE(isnormal(volume) && volume > DEGENERATE * longest * longest * longest,
            "the tetrahedron at (%g, %g, %g) is degenerate: volume %g, longest edge %g", at[0],
            at[1], at[2], volume, longest);
    return STATUS_OK;
}

typedef struct {
    int vertices[3]; // ascending
    int side;        // 4 * macro + face
} Face;

static bool on_opposite_sides(const Mesh *mesh, int side, int other)
{
    const Tetrahedron a = mesh_macro(mesh, side / 4), b = mesh_macro(mesh, other / 4);
    return vec3_dot(tetrahedron_face_area(&a, side % 4), tetrahedron_face_area(&b, other % 4)) < 0;
}

Status mesh_connect(Mesh *mesh)
{
    for (int m = 0; m < mesh->macro_count; m++)
        TRY(check_macro(mesh, m));
    mesh_find_precision(mesh);

    const int count = 4 * mesh->macro_count;
    SCOPED Face *faces = NEW(Face, count);
    for (int side = 0; side < count; side++) {
        faces[side].side = side;
        mesh_face_vertices(mesh, side / 4, side % 4, faces[side].vertices);
    }
    sort_records(faces, (size_t)count, sizeof *faces, 3);

    for (int first = 0, end = 0; first < count; first = end) {
        while (end < count && !memcmp(faces[end].vertices, faces[first].vertices, sizeof(int[3])))
            end++;
        const int a = faces[first].side, b = faces[end - 1].side;
        const double *at = mesh->vertices[faces[first].vertices[0]].c;
        REQUIRE(end - first <= 2,
                "the mesh is non-manifold: %d tetrahedra share a face at (%g, %g, %g)", end - first,
                at[0], at[1], at[2]);
        REQUIRE(a == b || on_opposite_sides(mesh, a, b),
                "the mesh is non-manifold: two tetrahedra overlap at (%g, %g, %g)", at[0], at[1],
                at[2]);
        mesh->neighbours[a / 4][a % 4] = a == b ? NO_NEIGHBOUR : b;
        mesh->neighbours[b / 4][b % 4] = a == b ? NO_NEIGHBOUR : a;
    }
    return STATUS_OK;
}
