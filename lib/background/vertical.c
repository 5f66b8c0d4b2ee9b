#include "background/vertical.h"

#include "background/scatter.h"

enum { SAMPLES = 64 };

// The sine of the angle that the field may make with the vertical. Whatever is taken out along the
// vertical is a gradient all the same; beyond this it is just no longer most of the weight.
static const double MOST_TILT = 0.01;

static double largest_tilt(const Vertical *vertical, const MeshPoint *points, const Vec3 *field)
{
    double largest = 0;
    for (int s = 0; s < SAMPLES; s++) {
        const Vec3 across = vec3_cross(field[s], vertical_up(vertical, points[s].position));
        if (vec3_norm(field[s]) > 0)
            largest = fmax(largest, vec3_norm(across) / vec3_norm(field[s]));
    }
    return largest;
}

bool vertical_find(const Force *force, const Mesh *mesh, Vertical *vertical)
{
    MeshPoint points[SAMPLES];
    scatter_points(mesh, NULL, 0, SAMPLES, points);
    Vec3 field[SAMPLES] = {{{0}}};
    Vertical uniform = {.up = {{0, 0, 1}}};
    double strongest = 0;
    for (int s = 0; s < SAMPLES; s++) {
        for (int c = 0; c < 3; c++)
            if (force->field[c])
                field[s].c[c] = function_at(force->field[c], points[s].position,
                                            mesh->regions[points[s].macro]);
        const double size = vec3_norm(field[s]);
        if (size > strongest && isfinite(size)) {
            strongest = size;
            for (int c = 0; c < 3; c++)
                uniform.up.c[c] = -field[s].c[c] / size;
        }
    }
    const Vertical radial = {.radial = true};
    const double from_uniform = largest_tilt(&uniform, points, field);
    const double from_radial = largest_tilt(&radial, points, field);
    *vertical = from_radial < from_uniform ? radial : uniform;
    return fmin(from_uniform, from_radial) <= MOST_TILT;
}
