#include "background/scatter.h"

// Multiples of these, modulo 1, fill a line and a cube evenly. They are the inverse powers of the
// roots of x^2 = x + 1 and of x^4 = x + 1.
static const double GOLDEN = 0.6180339887498949;
static const double CUBIC[3] = {0.8191725133961645, 0.6710436067037893, 0.5497004779019703};

// The map from the cube to the tetrahedron keeps volumes in proportion.
static Vec3 point_in(const Tetrahedron *shape, int index)
{
    double u[3];
    for (int a = 0; a < 3; a++)
        u[a] = fmod((index + 1) * CUBIC[a], 1);
    const double i = cbrt(u[0]), j = i * sqrt(u[1]), k = j * u[2];
    return tetrahedron_point(shape, (double[]){1 - i, i - j, j - k, k});
}

// A stride that visits every one of `count` places, in steps of about the golden section.
static int golden_stride(int count)
{
    for (int stride = (int)(GOLDEN * count) + 1;; stride++) {
        int a = stride, b = count;
        while (b > 0) {
            const int rest = a % b;
            a = b;
            b = rest;
        }
        if (a == 1)
            return stride;
    }
}

static double volume_in_part(const Mesh *mesh, const int *part_of_macro, int part, int macro)
{
    if (part_of_macro && part_of_macro[macro] != part)
        return 0;
    const Tetrahedron shape = mesh_macro(mesh, macro);
    return tetrahedron_volume(&shape);
}

void scatter_points(const Mesh *mesh, const int *part_of_macro, int part, int count,
                    MeshPoint *points)
{
    double whole = 0, passed = 0;
    for (int m = 0; m < mesh->macro_count; m++)
        whole += volume_in_part(mesh, part_of_macro, part, m);
    const int stride = golden_stride(count);
    for (int m = 0, next = 0; next < count; m++) {
        passed += volume_in_part(mesh, part_of_macro, part, m);
        for (; next < count && (next + GOLDEN) / count * whole <= passed; next++) {
            const Tetrahedron shape = mesh_macro(mesh, m);
            points[next * stride % count] = (MeshPoint){point_in(&shape, next), m};
        }
    }
}
