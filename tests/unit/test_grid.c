#include "unit.h"

#include "function/grid.h"
#include "mesh/box.h"
#include "mesh/shell.h"

static Mesh *cube, *shell;

static int create_meshes(void **state)
{
    return box_create((int[]){2, 2, 2}, (Vec3){{4, 4, 4}}, &cube) ||
           shell_create(2, 4, 2, 1, &shell);
}

static int destroy_meshes(void **state)
{
    mesh_destroy(cube);
    mesh_destroy(shell);
    return 0;
}

static Function *function_of(const Grid *grid, const Mesh *mesh, bool logarithmic)
{
    Function *function = NULL;
    assert_ok(grid_function(grid, mesh, (GridOptions){.logarithmic = logarithmic}, &function));
    return function;
}

static double at(Function *function, double x, double y, double z)
{
    return function_at(function, (Vec3){{x, y, z}}, 0);
}

static double trilinear(double x, double y, double z)
{
    return (1 + x) * (2 - y) * (3 + z) + x;
}

static void trilinear_functions_are_reproduced(void **state)
{
    double x[] = {0, 0.1, 1.5, 4}, y[] = {4, 3, 0}, z[] = {0, 4}, values[24];
    for (int p = 0; p < 24; p++)
        values[p] = trilinear(x[p % 4], y[p / 4 % 3], z[p / 12]);
    const Grid grid = {GRID_CARTESIAN, {4, 3, 2}, {x, y, z}, values};
    OWNED(function) Function *function = function_of(&grid, cube, false);

    enum { COUNT = 200 };
    double point[3][COUNT], found[COUNT];
    uint64_t seed = 3;
    for (int a = 0; a < 3; a++)
        for (int p = 0; p < COUNT; p++)
            point[a][p] = 6 * random_uniform(&seed) - 1;
    function->evaluate(function, &(Points){COUNT, point[0], point[1], point[2], 0}, found);
    for (int p = 0; p < COUNT; p++) {
        for (int a = 0; a < 3; a++)
            point[a][p] = fmin(4, fmax(0, point[a][p]));
        assert_near(found[p], trilinear(point[0][p], point[1][p], point[2][p]), 1e-13);
    }
    assert_near(grid_coverage(&grid, cube), 1, 1e-14);
    z[1] = 2;
    assert_near(grid_coverage(&grid, cube), 0.5, 1e-14);
}

static void depth_starts_at_the_top_or_the_outer_radius(void **state)
{
    Grid grid = {GRID_DEPTH,
                 {4, 1, 1},
                 {(double[]){0, 1, 1, 2}, &(double){0}, &(double){0}},
                 (double[]){1, 3, 10, 1000}};
    OWNED(function) Function *in_cube = function_of(&grid, cube, false);
    assert_near(at(in_cube, 3, 1, 3.5), 2, 0);
    assert_near(at(in_cube, 3, 1, 3 + 1e-9), 3, 1e-8);
    assert_near(at(in_cube, 3, 1, 3), 10, 0);
    OWNED(function) Function *in_shell = function_of(&grid, shell, true);
    assert_near(at(in_shell, 1.5, -2, 0), 100, 1e-11);
    grid.coordinates = GRID_RADIUS;
    OWNED(function) Function *by_radius = function_of(&grid, shell, false);
    assert_near(at(by_radius, 0, 0.3, -0.4), 2, 1e-15);
}

static double at_longitude(Function *function, double turns)
{
    return at(function, 3 * cos(2 * M_PI * turns), 3 * sin(2 * M_PI * turns), 0);
}

static void longitude_wraps_around(void **state)
{
    double longitude[] = {0, M_PI / 2, M_PI, 3 * M_PI / 2};
    Grid grid = {GRID_SPHERICAL,
                 {1, 4, 2},
                 {&(double){3}, longitude, (double[]){0, M_PI}},
                 (double[]){0, 1, 2, 3, 20, 21, 22, 23}};
    OWNED(function) Function *global = function_of(&grid, shell, false);
    assert_near(at(global, 0, 1, 1), 6, 1e-14);
    assert_near(at_longitude(global, 0.625), 12.5, 1e-14);
    assert_near(at_longitude(global, 0.8125), 12.25, 1e-14);
    assert_near(at_longitude(global, 0.9375), 10.75, 1e-14);
    assert_near(grid_coverage(&grid, shell), 1, 1e-14);

    for (int j = 0; j < 4; j++)
        longitude[j] = 2 * M_PI * (0.45 + j / 30.0);
    OWNED(function) Function *regional = function_of(&grid, shell, false);
    assert_near(at_longitude(regional, 0.5), 11.5, 1e-13);
    assert_near(at_longitude(regional, 0.1), 10, 1e-14);
    assert_near(at_longitude(regional, -0.1), 13, 1e-14);

    longitude[3] = 270;
    assert_refused(grid_function(&grid, shell, (GridOptions){0}, &regional), "radians");
}

static void constant_parts_are_found_and_never_invented(void **state)
{
    double values[24];
    for (int p = 0; p < 24; p++)
        values[p] = p % 6 < 3 ? 5 : p % 6 == 3 ? 6 + p : 7;
    for (int coordinates = 0; coordinates < GRID_COORDINATES_COUNT; coordinates++) {
        const int n = coordinates < GRID_DEPTH ? 2 : 1;
        const Grid grid = {coordinates,
                           {6, n, n},
                           {(double[]){0, 1, 2, 2.5, 3, 4}, (double[]){0, M_PI}, (double[]){0, 3}},
                           values};
        OWNED(function) Function *function = function_of(&grid, n == 1 ? shell : cube, true);
        uint64_t seed = 5;
        int constant_count = 0;
        for (int trial = 0; trial < 500; trial++) {
            Vec3 ends[2];
            for (int a = 0; a < 3; a++) {
                ends[0].c[a] = 6 * random_uniform(&seed) - 3;
                ends[1].c[a] = ends[0].c[a] + random_uniform(&seed) - 0.5;
            }
            double value = 0;
            if (!function_is_constant(function, ends, 2, 0, &value))
                continue;
            constant_count++;
            for (int step = 0; step <= 4; step++) {
                const Vec3 point = vec3_step(ends[0], step / 4.0, vec3_sub(ends[1], ends[0]));
                assert_near(function_at(function, point, 0), value, 0);
            }
        }
        assert_in_range(constant_count, 100, 499);
    }
}

static void bad_values_are_refused_with_their_position(void **state)
{
    double x[] = {0, 1}, values[] = {1, 1, 1, -2};
    const Grid grid = {GRID_CARTESIAN, {2, 1, 2}, {x, &(double){5}, (double[]){8, 9}}, values};
    OWNED(function) Function *density = function_of(&grid, cube, false);
    assert_near(at(density, 1, 0, 9), -2, 0);

    Function *function = NULL;
    assert_refused(grid_function(&grid, cube, (GridOptions){.positive = true}, &function),
                   "-2 at x = 1, y = 5, z = 9");
    assert_refused(grid_function(&grid, cube, (GridOptions){.logarithmic = true}, &function),
                   "positive");
    values[1] = NAN;
    assert_refused(grid_function(&grid, cube, (GridOptions){0}, &function), "nan at x = 1");
    x[1] = INFINITY;
    assert_refused(grid_function(&grid, cube, (GridOptions){0}, &function), "the x axis");
    assert_refused(grid_create(GRID_CARTESIAN, (int64_t[]){1L << 32, 1L << 32, 1}, NULL), "limit");
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, create_meshes, destroy_meshes)

UNIT_MAIN(TEST(trilinear_functions_are_reproduced),
          TEST(depth_starts_at_the_top_or_the_outer_radius), TEST(longitude_wraps_around),
          TEST(constant_parts_are_found_and_never_invented),
          TEST(bad_values_are_refused_with_their_position))
