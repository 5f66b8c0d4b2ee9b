// Point location and spherical harmonics, against brute force and closed forms.
#include "analysis/harmonics.h"
#include "geometry/locator.h"
#include "geometry/map.h"
#include "meshgen/shell.h"
#include "tests/unit/unit.h"

// Some of the coordinates are zero, so that faces, edges and vertices are met too.
static void random_barycentric(uint64_t *seed, double barycentric[4])
{
    double sum = 0;
    for (int v = 0; v < 4; v++)
        sum += barycentric[v] = v > 0 && random_uniform(seed) < 0.3 ? 0 : random_uniform(seed);
    for (int v = 0; v < 4; v++)
        barycentric[v] /= sum;
}

static Vec3 position_of(const Mesh *mesh, Location location)
{
    const Map map = map_of(mesh, location.macro);
    const Tetrahedron shape = mesh_macro(mesh, location.macro);
    return map_point(&map, tetrahedron_point(&shape, location.barycentric));
}

static void assert_all_found(const Mesh *mesh)
{
    OWNED(locator) Locator *locator = locator_create(mesh, NULL);
    uint64_t seed = 1;
    for (int trial = 0; trial < 20 * mesh->macro_count; trial++) {
        Location chosen = {.macro = trial % mesh->macro_count};
        random_barycentric(&seed, chosen.barycentric);
        const Vec3 position = position_of(mesh, chosen);
        const Location found = locator_find(locator, position);
        assert_int_not_equal(found.macro, OUTSIDE);
        assert_near(vec3_norm(vec3_sub(position_of(mesh, found), position)), 0, 1e-13);
        for (int v = 0; v < 4; v++)
            assert_true(found.barycentric[v] > -1e-13);
    }
}

static void every_point_of_a_mesh_is_found(void **state)
{
    OWNED(mesh) Mesh *cube = random_mesh(4, 2);
    assert_all_found(cube);
    OWNED(mesh) Mesh *shell = NULL;
    assert_ok(shell_create(0.55, 1, 1, 2, &shell));
    assert_ok(map_curve_shell(shell, (double[]){0.9, 0.98}, 2));
    assert_ok(map_fit_level(shell, 3));
    assert_all_found(shell);

    OWNED(locator) Locator *locator = locator_create(shell, NULL);
    const double radii[] = {0, 0.549, 1.001, INFINITY, NAN};
    for (int r = 0; r < LENGTH(radii); r++)
        assert_int_equal(locator_find(locator, vec3_scale(radii[r], (Vec3){{0.6, 0, -0.8}})).macro,
                         OUTSIDE);
}

static void a_point_descends_to_its_element(void **state)
{
    const Tetrahedron whole = {{{{0, 0, 0}}, {{1, 0.1, 0}}, {{0.3, 2, 0}}, {{0.2, 0.4, 1}}}};
    uint64_t seed = 3;
    for (int trial = 0; trial < 1000; trial++) {
        double barycentric[4];
        random_barycentric(&seed, barycentric);
        const Vec3 point = tetrahedron_point(&whole, barycentric);
        const Tetrahedron element =
            tetrahedron_descendant(&whole, 4, locate_descendant(4, barycentric));
        assert_near(vec3_norm(vec3_sub(tetrahedron_point(&element, barycentric), point)), 0, 1e-14);
        for (int v = 0; v < 4; v++)
            assert_true(barycentric[v] > -1e-13);
    }
}

static void harmonics_follow_geodesy(void **state)
{
    OWNED(harmonics) Harmonics *harmonics = harmonics_create(MAX_DEGREE);
    const double x = 2.0 / 7, y = -3.0 / 7, z = 6.0 / 7;
    harmonics_evaluate(harmonics, (Vec3){{2, -3, 6}});
    const Harmonic *values = harmonics->values;
    assert_near(values[harmonic_index(1, 1)].cos, sqrt(3) * x, 1e-14);
    assert_near(values[harmonic_index(2, 1)].sin, sqrt(15) * y * z, 1e-14);
    assert_near(values[harmonic_index(3, 0)].cos, sqrt(7) * (5 * z * z - 3) * z / 2, 1e-14);
    assert_near(values[harmonic_index(3, 3)].sin, sqrt(35.0 / 8) * (3 * x * x - y * y) * y, 1e-14);
    // By the addition theorem, the squares of degree l add up to 2 l + 1, also near a pole.
    for (int step = 0; step < 4; step++) {
        harmonics_evaluate(harmonics, (Vec3){{pow(0.1, step), 0.01, 1}});
        assert_near(harmonics_combine(harmonics, values), pow(MAX_DEGREE + 1, 2), 1e-5);
    }
}

UNIT_MAIN(cmocka_unit_test(every_point_of_a_mesh_is_found),
          cmocka_unit_test(a_point_descends_to_its_element),
          cmocka_unit_test(harmonics_follow_geodesy))
