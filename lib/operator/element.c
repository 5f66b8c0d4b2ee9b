#include "operator/element.h"

// Adds the integral of weight (grad u + sign grad u^T) : grad v.
static void add_form(const Tetrahedron *element, double weight, double sign, ElementMatrix *matrix)
{
    Vec3 g[4];
    tetrahedron_gradients(element, g);
    weight *= tetrahedron_volume(element);
    for (int v = 0; v < 4; v++)
        for (int w = 0; w < 4; w++) {
            const double laplace = vec3_dot(g[v], g[w]);
            for (int a = 0; a < 3; a++)
                for (int b = 0; b < 3; b++)
                    matrix->entry[3 * v + a][3 * w + b] +=
                        weight * (sign * g[v].c[b] * g[w].c[a] + (a == b ? laplace : 0));
        }
}

void element_matrix(const Tetrahedron *element, double viscosity, ElementMatrix *matrix)
{
    *matrix = (ElementMatrix){0};
    add_form(element, viscosity, 1, matrix);
}

void element_add_spin(const Tetrahedron *element, double weight, ElementMatrix *matrix)
{
    add_form(element, weight, -1, matrix);
}

void element_laplace_matrix(const Tetrahedron *element, double k, ElementMatrix *matrix)
{
    Vec3 g[4];
    tetrahedron_gradients(element, g);
    for (int v = 0; v < 4; v++)
        for (int w = 0; w < 4; w++)
            matrix->entry[v][w] = k * tetrahedron_volume(element) * vec3_dot(g[v], g[w]);
}
