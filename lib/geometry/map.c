#include "geometry/map.h"

#include "geometry/quadratic_map.h"
#include "geometry/shell_map.h"
#include "geometry/wall_normals.h"

// Of a macro's size. Central differences over it are exact for a quadratic map, and good to eight
// digits for a shell's.
static const double DIFFERENCE_STEP = 1e-4;

Map map_of(const Mesh *mesh, int macro)
{
    const Tetrahedron shape = mesh_macro(mesh, macro);
    const Curvature *curvature = &mesh->curvature;
    Map map = {curvature, macro,
               mesh_macro_is_curved(mesh, macro) ? curvature->kind : CURVATURE_NONE,
               .origin = shape.vertex[0]};
    Vec3 gradient[4];
    tetrahedron_gradients(&shape, gradient);
    for (int v = 1; v < 4; v++)
        map.gradient[v - 1] = gradient[v];
    for (int v = 0; v < 4 && map.kind == CURVATURE_SHELL; v++) {
        map.radius[v] = vec3_norm(shape.vertex[v]);
        map.direction[v] = vec3_unit(shape.vertex[v]);
    }
    return map;
}

Vec3 map_point(const Map *map, Vec3 straight)
{
    if (!map_is_curved(map))
        return straight;
    return (map->kind == CURVATURE_SHELL ? shell_map_point : quadratic_map_point)(map, straight);
}

void map_points(const Map *map, int count, double *x, double *y, double *z)
{
    if (map->kind == CURVATURE_SHELL)
        shell_map_points(map, count, x, y, z);
    for (int p = 0; map->kind == CURVATURE_QUADRATIC && p < count; p++) {
        const Vec3 position = quadratic_map_point(map, (Vec3){{x[p], y[p], z[p]}});
        x[p] = position.c[0], y[p] = position.c[1], z[p] = position.c[2];
    }
}

Vec3 map_invert(const Map *map, Vec3 position)
{
    if (!map_is_curved(map))
        return position;
    return (map->kind == CURVATURE_SHELL ? shell_map_invert : quadratic_map_invert)(map, position);
}

Vec3 map_vertex(const Map *map, Vec3 straight)
{
    return (map->kind == CURVATURE_SHELL ? shell_map_vertex : map_point)(map, straight);
}

Tetrahedron map_element(const Map *map, const Tetrahedron *straight)
{
    Tetrahedron element;
    for (int v = 0; v < 4; v++)
        element.vertex[v] = map_point(map, straight->vertex[v]);
    return element;
}

Vec3 map_normal(const Map *map, int face, Vec3 position)
{
    const Vec3 outwards = vec3_scale(-1, map_gradient(map, face));
    if (map->kind == CURVATURE_SHELL)
        return vec3_unit(vec3_scale(vec3_dot(outwards, position) > 0 ? 1 : -1, position));
    return map_wall_is_curved(map, face) ? wall_normals_at(map, face, position)
                                         : vec3_unit(outwards);
}

Vec3 map_slip_normal(const Map *map, int face, Vec3 position)
{
    return map->kind == CURVATURE_QUADRATIC && map_wall_is_curved(map, face)
               ? wall_normals_for_slip(map, face, position)
               : map_normal(map, face, position);
}

bool map_wall_is_curved(const Map *map, int face)
{
    const int *slots = map->curvature->wall_of_side;
    return map->kind == CURVATURE_SHELL || (slots && slots[4 * map->macro + face] != NOT_CURVED);
}

Vec3 map_area(const Map *map, Vec3 straight, Vec3 a, Vec3 b)
{
    Vec3 along[2] = {a, b};
    for (int e = 0; e < 2 && map_is_curved(map); e++) {
        const Vec3 ahead = map_point(map, vec3_step(straight, DIFFERENCE_STEP, along[e]));
        const Vec3 behind = map_point(map, vec3_step(straight, -DIFFERENCE_STEP, along[e]));
        along[e] = vec3_scale(0.5 / DIFFERENCE_STEP, vec3_sub(ahead, behind));
    }
    return vec3_cross(along[0], along[1]);
}

// Those of the n x n square that lie beyond its diagonal are turned over into the gaps.
Triangle map_face_triangle(const Map *map, const Tetrahedron *macro, int face, int n, int index)
{
    const int i = index / n, j = index % n;
    Triangle triangle;
    for (int v = 0; v < 3; v++) {
        const double s = i + (v == 1), t = j + (v == 2);
        double weight[4] = {0};
        weight[(face + 2) % 4] = (i + j < n ? s : n - s) / n;
        weight[(face + 3) % 4] = (i + j < n ? t : n - t) / n;
        weight[(face + 1) % 4] = 1 - weight[(face + 2) % 4] - weight[(face + 3) % 4];
        triangle.vertex[v] = map_point(map, tetrahedron_point(macro, weight));
    }
    return triangle;
}

Hull map_hull(const Map *map, const Tetrahedron *straight)
{
    const Vec3 *v = straight->vertex;
    if (!map_is_curved(map))
        return (Hull){4, {v[0], v[1], v[2], v[3]}};
    return (map->kind == CURVATURE_SHELL ? shell_map_hull : quadratic_map_hull)(map, straight);
}

bool mesh_macro_is_curved(const Mesh *mesh, int macro)
{
    const int *slots = mesh->curvature.bulges_of_macro;
    return mesh->curvature.kind == CURVATURE_SHELL || (slots && slots[macro] != NOT_CURVED);
}

int mesh_count_curved(const Mesh *mesh)
{
    return mesh->curvature.kind == CURVATURE_SHELL ? mesh->macro_count
                                                   : (int)mesh->curvature.bulges.count;
}

bool mesh_has_curved_walls(const Mesh *mesh)
{
    return mesh->curvature.kind == CURVATURE_SHELL || mesh->curvature.walls.count > 0;
}

double map_volume(const Mesh *mesh)
{
    if (!mesh_is_curved(mesh))
        return mesh_volume(mesh);
    return mesh->curvature.kind == CURVATURE_SHELL ? shell_map_volume(&mesh->curvature)
                                                   : quadratic_map_volume(mesh);
}

Status map_curve_shell(Mesh *mesh, const double *interfaces, int count)
{
    return shell_map_create(mesh, 0, interfaces, count);
}

Status map_inherit(Mesh *fine, const Mesh *coarse, const int *parents, const Vec3 *straight)
{
    const Curvature *old = &coarse->curvature;
    if (old->kind == CURVATURE_SHELL)
        return shell_map_create(fine, old->layers, old->interfaces.items,
                                (int)old->interfaces.count);
    return mesh_is_curved(coarse) ? quadratic_map_inherit(fine, coarse, parents, straight)
                                  : STATUS_OK;
}
