#include "geometry/shell_map.h"

#include "base/simd.h"

#include <stdlib.h>

// Radii and directions that differ by less are the same.
static const double SAME = 1e-10;

// A bisected macro's elements may reach across a knot, and fold if the layers on its two sides are
// stretched too differently. In the Earth's mantle, a ratio of 1.9 left each element 0.3 of its
// volume, and 5.6 folded some.
static const double MOST_UNEVEN = 2;

// The pressure jumps at the base of a stiff lid, and the elements spread that over one cell, which
// softens the lid by about that cell's share of it. So the cell there takes at most one part in so
// many. With fewer spheres, the rest of the shell would miss the one that this costs.
enum { LID_PARTS = 6, SPHERES_TO_SPARE = 32 };

enum { EVEN, TRUE_RADIUS }; // the two sides of a knot

// From one side of the knots to the other. The first and the last piece go on beyond them.
static inline double bend(const Curvature *shell, int from, double radius)
{
    const Knot *knot = shell->knots.items, *last = knot + shell->knots.count - 2;
    while (knot < last && radius > knot[1].radius[from])
        knot++;
    const double *low = knot[0].radius, *high = knot[1].radius;
    return low[!from] +
           (radius - low[from]) * (high[!from] - low[!from]) / (high[from] - low[from]);
}

// The direction is not yet normalised, nor the radius bent.
static inline Vec3 interpolate(const Map *map, Vec3 straight, double *radius)
{
    Vec3 direction = map->direction[0];
    *radius = map->radius[0];
    for (int v = 1; v < 4; v++) {
        const double weight = vec3_dot(map->gradient[v - 1], vec3_sub(straight, map->origin));
        direction = vec3_step(direction, weight, vec3_sub(map->direction[v], map->direction[0]));
        *radius += weight * (map->radius[v] - map->radius[0]);
    }
    return direction;
}

Vec3 shell_map_point(const Map *map, Vec3 straight)
{
    double radius = 0;
    const Vec3 direction = interpolate(map, straight, &radius);
    return vec3_scale(bend(map->curvature, EVEN, radius) / vec3_norm(direction), direction);
}

// In loops that vectorise, but for the bend.
VECTORISED void shell_map_points(const Map *map, int count, double *x, double *y, double *z)
{
    enum { CHUNK = 256 };
    const Map own = *map;
    for (; count > 0; count -= CHUNK, x += CHUNK, y += CHUNK, z += CHUNK) {
        double radius[CHUNK];
        const int size = MIN(count, CHUNK);
#pragma GCC ivdep
        for (int p = 0; p < size; p++) {
            const Vec3 direction = interpolate(&own, (Vec3){{x[p], y[p], z[p]}}, &radius[p]);
            x[p] = direction.c[0], y[p] = direction.c[1], z[p] = direction.c[2];
        }
        for (int p = 0; p < size; p++)
            radius[p] = bend(own.curvature, EVEN, radius[p]);
#pragma omp simd
        for (int p = 0; p < size; p++) {
            const double scale = radius[p] / sqrt(x[p] * x[p] + y[p] * y[p] + z[p] * z[p]);
            x[p] *= scale, y[p] *= scale, z[p] *= scale;
        }
    }
}

// Three conditions are linear in the barycentric coordinates: the radius, and that the direction
// has no part along two tangents.
Vec3 shell_map_invert(const Map *map, Vec3 position)
{
    const Vec3 up = vec3_unit(position), *d = map->direction;
    if (!(vec3_dot(up, d[0]) > 0))
        return (Vec3){{NAN, NAN, NAN}};
    const Vec3 east = vec3_cross(up, fabs(up.c[0]) < 0.5 ? (Vec3){{1, 0, 0}} : (Vec3){{0, 1, 0}});
    const Vec3 north = vec3_cross(up, east);
    const double radius = bend(map->curvature, TRUE_RADIUS, vec3_norm(position));
    Tetrahedron conditions, straight;
    for (int v = 0; v < 4; v++) {
        conditions.vertex[v] =
            (Vec3){{vec3_dot(d[v], east), vec3_dot(d[v], north), map->radius[v] - radius}};
        straight.vertex[v] = vec3_scale(map->radius[v], d[v]);
    }
    double barycentric[4];
    tetrahedron_barycentric(&conditions, (Vec3){{0}}, barycentric);
    return tetrahedron_point(&straight, barycentric);
}

// A piece of the cone over the vertices' directions, from their least radius to a plane that passes
// over the largest.
Hull shell_map_hull(const Map *map, const Tetrahedron *straight)
{
    Vec3 direction[4], axis = {{0}};
    double least = INFINITY, most = 0;
    for (int v = 0; v < 4; v++) {
        double radius = 0;
        direction[v] = vec3_unit(interpolate(map, straight->vertex[v], &radius));
        axis = vec3_add(axis, direction[v]);
        least = fmin(least, bend(map->curvature, EVEN, radius));
        most = fmax(most, bend(map->curvature, EVEN, radius));
    }
    Hull hull = {.count = 8};
    for (int v = 0; v < 4; v++) {
        hull.corner[v] = vec3_scale(least, direction[v]);
        hull.corner[4 + v] =
            vec3_scale(most / vec3_dot(direction[v], vec3_unit(axis)), direction[v]);
    }
    return hull;
}

Vec3 shell_map_vertex(const Map *map, Vec3 straight)
{
    double radius = 0;
    const Vec3 direction = interpolate(map, straight, &radius);
    return vec3_scale(radius / vec3_norm(direction), direction);
}

double shell_map_volume(const Curvature *shell)
{
    const Knot *first = shell->knots.items, *last = first + shell->knots.count - 1;
    return 4 * M_PI / 3 * (pow(last->radius[TRUE_RADIUS], 3) - pow(first->radius[TRUE_RADIUS], 3));
}

bool mesh_true_shell(const Mesh *mesh, double radii[2])
{
    const Curvature *shell = &mesh->curvature;
    if (shell->kind != CURVATURE_SHELL)
        return false;
    radii[0] = shell->knots.items[0].radius[TRUE_RADIUS];
    radii[1] = shell->knots.items[shell->knots.count - 1].radius[TRUE_RADIUS];
    return true;
}

// Making a shell ---------------------------------------------------------------------------------

// A macro lies within one layer and one hemisphere, and its boundary faces on the first or the last
// sphere. Unless it was bisected, it spans its layer and has an edge along the radius.
static bool fits_shell(const Mesh *mesh, int macro, double inner, double outer)
{
    const Curvature *shell = &mesh->curvature;
    const Tetrahedron shape = mesh_macro(mesh, macro);
    const double thickness = (outer - inner) / shell->layers, slack = SAME * outer / thickness;
    double height[4], lowest = INFINITY, highest = 0; // in layers
    bool has_column = false, on_spheres = true;
    for (int v = 0; v < 4; v++) {
        height[v] = (vec3_norm(shape.vertex[v]) - inner) / thickness;
        on_spheres = on_spheres && fabs(height[v] - round(height[v])) <= slack;
        lowest = fmin(lowest, height[v]);
        highest = fmax(highest, height[v]);
        for (int w = 0; w < v; w++) {
            const Vec3 a = vec3_unit(shape.vertex[v]), b = vec3_unit(shape.vertex[w]);
            has_column = has_column || vec3_norm(vec3_sub(a, b)) < SAME;
            if (!(vec3_dot(a, b) > 0))
                return false;
        }
    }
    for (int f = 0; f < 4; f++) {
        const double mean = (height[(f + 1) % 4] + height[(f + 2) % 4] + height[(f + 3) % 4]) / 3;
        if (mesh->neighbours[macro][f] == NO_NEIGHBOUR && fmin(mean, shell->layers - mean) > slack)
            return false;
    }
    return highest > lowest + slack && highest <= floor(lowest + slack) + 1 + slack &&
           (shell->bisected || (has_column && on_spheres));
}

static int compare_radii(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void set_knots(Curvature *shell, const Knot *knots, int count)
{
    shell->knots.count = 0;
    for (int k = 0; k < count; k++)
        LIST_PUSH(shell->knots, knots[k]);
}

Status shell_map_create(Mesh *mesh, int layers, const double *interfaces, int count)
{
    double inner = INFINITY, outer = 0, thickness = 0;
    for (int m = 0; m < mesh->macro_count; m++)
        for (int v = 0; v < 4; v++) {
            const double radius = vec3_norm(mesh->vertices[mesh->macros[m][v]]);
            inner = fmin(inner, radius);
            outer = fmax(outer, radius);
            thickness =
                fmax(thickness, fabs(radius - vec3_norm(mesh->vertices[mesh->macros[m][0]])));
        }
    REQUIRE(inner > 0 && thickness * mesh->macro_count > outer - inner, "the mesh is no shell");
    Curvature *shell = &mesh->curvature;
    shell->bisected = layers > 0;
    shell->layers = layers > 0 ? layers : (int)lround((outer - inner) / thickness);
    for (int m = 0; m < mesh->macro_count; m++)
        REQUIRE(fits_shell(mesh, m, inner, outer), "macro %d is no part of a shell of equal layers",
                m);

    shell->kind = CURVATURE_SHELL;
    for (int i = 0; i < count; i++) {
        REQUIRE(interfaces[i] > (1 + SAME) * inner && interfaces[i] < (1 - SAME) * outer,
                "an interface is a radius between %g and %g, and %g is not", inner, outer,
                interfaces[i]);
        LIST_PUSH(shell->interfaces, interfaces[i]);
    }
    double *sorted = shell->interfaces.items;
    if (count > 0)
        qsort(sorted, (size_t)count, sizeof *sorted, compare_radii);
    for (int i = 1; i < count; i++)
        REQUIRE(sorted[i] > (1 + SAME) * sorted[i - 1], "the interface at %g is given twice",
                sorted[i]);
    set_knots(shell, (Knot[]){{{inner, inner}}, {{outer, outer}}}, 2);
    return STATUS_OK;
}

// A lid lies between the outer wall and the last interface, and is thinner than the layer below it.
static bool has_thin_lid(const Curvature *shell, double inner, double outer, long last)
{
    const long count = (long)shell->interfaces.count;
    const double *base = &shell->interfaces.items[count - 1], thickness = outer - *base;
    return last >= SPHERES_TO_SPARE && count + 1 < last && !shell->bisected &&
           thickness < *base - (count > 1 ? base[-1] : inner) &&
           thickness < LID_PARTS * (outer - inner) / (double)last;
}

// Each interface takes the nearest of the spheres 0 to `last` that leaves one for all the others.
// Returns the ratio of the most to the least stretched layer.
static double place_knots(Curvature *shell, long last)
{
    const Knot first = shell->knots.items[0], wall = shell->knots.items[shell->knots.count - 1];
    const double inner = first.radius[EVEN], outer = wall.radius[EVEN];
    const double *interfaces = shell->interfaces.items, spacing = (outer - inner) / (double)last;
    const int given = (int)shell->interfaces.count,
              count = given + has_thin_lid(shell, inner, outer, last);
    SCOPED Knot *knots = NEW(Knot, count + 2);
    knots[0] = first;
    knots[count + 1] = wall;
    for (long i = 0, sphere = 0; i < count; i++) {
        const double radius =
            i < given ? interfaces[i] : interfaces[i - 1] + (outer - interfaces[i - 1]) / LID_PARTS;
        sphere = MIN(MAX(lround((radius - inner) / spacing), sphere + 1), last - count + i);
        knots[1 + i] = (Knot){{inner + (double)sphere * spacing, radius}};
    }
    set_knots(shell, knots, count + 2);
    double least = INFINITY, most = 0;
    for (int k = 0; k <= count; k++) {
        const double *low = knots[k].radius, *high = knots[k + 1].radius;
        const double stretch = (high[TRUE_RADIUS] - low[TRUE_RADIUS]) / (high[EVEN] - low[EVEN]);
        least = fmin(least, stretch);
        most = fmax(most, stretch);
    }
    return most / least;
}

Status map_fit_level(Mesh *mesh, int level)
{
    Curvature *shell = &mesh->curvature;
    const int count = (int)shell->interfaces.count;
    if (count == 0)
        return STATUS_OK;
    long last = (long)shell->layers << (level - 1);
    REQUIRE(count < last,
            "level %d has %ld sphere%s of pressure nodes inside the shell, too few for its %d "
            "interface%s; use a higher --level",
            level, last - 1, last == 2 ? "" : "s", count, count == 1 ? "" : "s");
    while (place_knots(shell, last) > MOST_UNEVEN && shell->bisected)
        last *= 2;
    return STATUS_OK;
}
