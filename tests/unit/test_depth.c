// Which way is up in a mesh, and the depth below its top.
#include "unit.h"

#include "chunk.h"
#include "geometry/surface.h"
#include "meshgen/box.h"
#include "meshgen/shell.h"

static void a_chunk_has_its_depth_along_the_radius(void **state)
{
    // The western and southern edges, the width, and the topography.
    static const double CHUNKS[][4] = {{-20, -20, 40, 3e3}, {100, 30, 40, 3e3}, {160, -80, 60, 0},
                                       {0, 0, 60, 3e3},     {0, -1, 2, 8e3},    {10, 87, 2, 3e3}};
    for (int c = 0; c < LENGTH(CHUNKS); c++) {
        const double west = CHUNKS[c][0], south = CHUNKS[c][1], width = CHUNKS[c][2];
        const double relief = CHUNKS[c][3];
        OWNED(mesh)
        Mesh *mesh = chunk_mesh((Vec3){{west, south, 5711e3}},
                                (Vec3){{west + width, south + width, 6371e3}}, relief);
        OWNED(depth) Depth *depth = depth_create(mesh);
        assert_true(depth_surface(depth).spherical);
        uint64_t seed = 1;
        for (int p = 0; p < 300; p++) {
            const double east = random_uniform(&seed), north = random_uniform(&seed);
            const Vec3 point = geographic_point(west + east * width, south + north * width, 6000e3);
            assert_near(depth_at(depth, point), 371e3 + relief * east, 1e-6 + 0.06 * relief);
        }
    }
}

static void a_flattened_shell_has_its_depth_below_the_ellipsoid(void **state)
{
    static const double FLATTENINGS[] = {1 / 298.257, 0.1, 0.2};
    for (int f = 0; f < LENGTH(FLATTENINGS); f++) {
        OWNED(mesh) Mesh *mesh = NULL;
        assert_ok(shell_create(0.5, 1, 4, 1, &mesh));
        const double polar = 1 - FLATTENINGS[f];
        for (int v = 0; v < mesh->vertex_count; v++)
            mesh->vertices[v].c[2] *= polar;
        OWNED(depth) Depth *depth = depth_create(mesh);
        for (int latitude = -90; latitude <= 90; latitude += 5) {
            const Vec3 up = geographic_point(7 * latitude, latitude, 1);
            const double top = 1 / hypot(hypot(up.c[0], up.c[1]), up.c[2] / polar);
            assert_near(depth_at(depth, vec3_scale(0.7, up)), top - 0.7, 0.04 * FLATTENINGS[f]);
        }
    }
}

static void a_box_has_its_depth_below_the_topography_wherever_it_lies(void **state)
{
    static const Vec3 ORIGINS[] = {
        {{0, 0, 0}}, {{-2e3, -2e3, -1e3}}, {{500e3, 4000e3, -1e3}}, {{-2e3, -2e3, 6370e3}}};
    for (int o = 0; o < LENGTH(ORIGINS); o++) {
        OWNED(mesh) Mesh *mesh = NULL;
        assert_ok(box_create((int[]){4, 4, 2}, (Vec3){{4e3, 4e3, 1e3}}, &mesh));
        for (Vec3 *v = mesh->vertices; v < mesh->vertices + mesh->vertex_count; v++) {
            v->c[2] *= 1 + 0.2 * fabs(v->c[0] - 1e3) / 1e3;
            *v = vec3_add(*v, ORIGINS[o]);
        }
        OWNED(depth) Depth *depth = depth_create(mesh);
        assert_false(depth_surface(depth).spherical);
        for (int step = -5; step <= 45; step++) {
            const double x = 100 * step, top = 1e3 + 0.2 * fabs(fmax(0, fmin(x, 4e3)) - 1e3);
            const Vec3 point = vec3_add(ORIGINS[o], (Vec3){{x, 2e3 + x / 3, 300}});
            assert_near(depth_at(depth, point), top - 300, 1e-6);
        }
    }
}

static void a_tilted_box_is_no_planet(void **state)
{
    OWNED(mesh) Mesh *mesh = NULL;
    assert_ok(box_create((int[]){2, 2, 2}, (Vec3){{1, 1, 1}}, &mesh));
    for (Vec3 *v = mesh->vertices; v < mesh->vertices + mesh->vertex_count; v++)
        *v = (Vec3){{0.8 * v->c[0] - 0.6 * v->c[2], v->c[1], 0.6 * v->c[0] + 0.8 * v->c[2]}};
    assert_false(mesh_surface(mesh).spherical);
}

UNIT_MAIN(cmocka_unit_test(a_chunk_has_its_depth_along_the_radius),
          cmocka_unit_test(a_flattened_shell_has_its_depth_below_the_ellipsoid),
          cmocka_unit_test(a_box_has_its_depth_below_the_topography_wherever_it_lies),
          cmocka_unit_test(a_tilted_box_is_no_planet))
