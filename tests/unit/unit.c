#include "unit.h"

#include "meshgen/box.h"

double random_uniform(uint64_t *state)
{
    uint64_t z = *state += 0x9e3779b97f4a7c15U;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9U;
    z = (z ^ z >> 27) * 0x94d049bb133111ebU;
    return (double)((z ^ z >> 31) >> 11) * 0x1p-53;
}

static void swap_vertices(Mesh *mesh, int macro, int a, int b)
{
    const int vertex = mesh->macros[macro][a];
    mesh->macros[macro][a] = mesh->macros[macro][b];
    mesh->macros[macro][b] = vertex;
    for (size_t f = 0; f < mesh->tagged_faces.count; f++) {
        TaggedFace *tagged = &mesh->tagged_faces.items[f];
        if (tagged->macro == macro && (tagged->face == a || tagged->face == b))
            tagged->face = a + b - tagged->face;
    }
}

Mesh *random_mesh(int cells, uint64_t seed)
{
    Mesh *mesh = NULL;
    assert_ok(box_create((int[]){cells, cells, cells}, (Vec3){{1, 1, 1}}, &mesh));
    for (int v = 0; v < mesh->vertex_count; v++)
        for (int a = 0; a < 3; a++) {
            double *coordinate = &mesh->vertices[v].c[a];
            if (*coordinate > 0 && *coordinate < 1)
                *coordinate += 0.3 * (random_uniform(&seed) - 0.5) / cells;
        }
    for (int m = 0; m < mesh->macro_count; m++)
        for (int v = 3; v > 0; v--)
            swap_vertices(mesh, m, v, (int)(random_uniform(&seed) * (v + 1)));
    assert_ok(mesh_connect(mesh));
    return mesh;
}
