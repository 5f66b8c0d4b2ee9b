#include "operator/element.h"

void element_matrix(const Tetrahedron *element, double viscosity, ElementMatrix *matrix)
{
    Vec3 g[4];
    tetrahedron_gradients(element, g);
    const double weight = viscosity * tetrahedron_volume(element);
    for (int v = 0; v < 4; v++)
        for (int w = 0; w < 4; w++) {
            const double laplace = vec3_dot(g[v], g[w]);
            for (int a = 0; a < 3; a++)
                for (int b = 0; b < 3; b++)
                    matrix->entry[3 * v + a][3 * w + b] =
                        weight * (g[v].c[b] * g[w].c[a] + (a == b ? laplace : 0));
        }
}

void element_laplace_matrix(const Tetrahedron *element, double k, ElementMatrix *matrix)
{
    Vec3 g[4];
    tetrahedron_gradients(element, g);
    for (int v = 0; v < 4; v++)
        for (int w = 0; w < 4; w++)
            matrix->entry[v][w] = k * tetrahedron_volume(element) * vec3_dot(g[v], g[w]);
}
