#include "chunk.h"

#include "meshgen/box.h"
#include "unit.h"

Vec3 geographic_point(double longitude, double latitude, double radius)
{
    const double a = longitude * M_PI / 180, b = latitude * M_PI / 180;
    return vec3_scale(radius, (Vec3){{cos(b) * cos(a), cos(b) * sin(a), sin(b)}});
}

Mesh *chunk_mesh(Vec3 low, Vec3 high, double relief)
{
    Mesh *mesh = NULL;
    assert_ok(box_create((int[]){4, 4, 2}, (Vec3){{1, 1, 1}}, &mesh));
    for (Vec3 *v = mesh->vertices; v < mesh->vertices + mesh->vertex_count; v++) {
        double at[3];
        for (int c = 0; c < 3; c++)
            at[c] = low.c[c] + v->c[c] * (high.c[c] - low.c[c]);
        *v = geographic_point(at[0], at[1], at[2] + relief * v->c[0] * v->c[2]);
    }
    return mesh;
}
