#include "mesh/surface.h"

// Allows for coordinates that were saved with six digits.
static const double TOLERANCE = 1e-5;

Surface mesh_surface(const Mesh *mesh)
{
    double bottom = INFINITY, top = -INFINITY, radius = 0;
    for (int v = 0; v < mesh->vertex_count; v++) {
        bottom = fmin(bottom, mesh->vertices[v].c[2]);
        top = fmax(top, mesh->vertices[v].c[2]);
        radius = fmax(radius, vec3_norm(mesh->vertices[v]));
    }
    bool flat = false, round = false;
    for (int m = 0; m < mesh->macro_count; m++) {
        int at_top = 0, at_radius = 0;
        for (int v = 0; v < 4; v++) {
            const Vec3 vertex = mesh->vertices[mesh->macros[m][v]];
            at_top += top - vertex.c[2] <= 1e-12 * (top - bottom);
            at_radius += radius - vec3_norm(vertex) <= TOLERANCE * radius;
        }
        flat |= at_top >= 3;
        round |= at_radius >= 3;
    }
    return round && !flat ? (Surface){true, radius} : (Surface){false, top};
}
