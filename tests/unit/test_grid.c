// Tables as functions: how they are laid over a mesh, and interpolated.
#include "unit.h"

#include "chunk.h"
#include "constancy.h"
#include "formats/input/grid/ascii_grid.h"
#include "meshgen/box.h"
#include "meshgen/shell.h"
#include "table/grid_fit.h"
#include "table/interpolant.h"

#include <stdio.h>

enum {
    CUBE,
    SHELL,
    BOX,
    BOX_IN_KM,
    SUNKEN_BOX,
    SMALL_BOX,
    EARTH,
    EARTH_IN_KM,
    PACIFIC,
    MESH_COUNT
};
static Mesh *meshes[MESH_COUNT];

static int create_meshes(void **state)
{
    static const double SIDES[] = {
        [CUBE] = 4, [BOX] = 600e3, [BOX_IN_KM] = 600, [SUNKEN_BOX] = 600e3, [SMALL_BOX] = 2000};
    for (int m = 0; m < LENGTH(SIDES); m++)
        if (SIDES[m] > 0)
            assert_ok(
                box_create((int[]){2, 2, 2}, vec3_scale(SIDES[m], (Vec3){{1, 1, 1}}), &meshes[m]));
    for (int v = 0; v < meshes[SUNKEN_BOX]->vertex_count; v++)
        meshes[SUNKEN_BOX]->vertices[v].c[2] -= 600e3;
    meshes[PACIFIC] = chunk_mesh((Vec3){{170, -10, 5400e3}}, (Vec3){{190, 10, 6000e3}}, 0);
    return shell_create(2, 4, 2, 1, &meshes[SHELL]) ||
           shell_create(3000e3, 6000e3, 2, 1, &meshes[EARTH]) ||
           shell_create(3000, 6000, 2, 1, &meshes[EARTH_IN_KM]);
}

static int destroy_meshes(void **state)
{
    for (int m = 0; m < MESH_COUNT; m++)
        mesh_destroy(meshes[m]);
    return 0;
}

typedef struct {
    int mesh;
    const char *text, *coordinates;
    FitOptions fit;
    Interpolation how;
    TableKind kind;
} Sample;

static Status load(Sample sample, Function **function)
{
    GridQuery query = {.kind = sample.kind};
    if (sample.coordinates)
        TRY(axes_parse_list(sample.coordinates, &query.coordinates));
    OWNED(grid) Grid *grid = NULL;
    const Source source = {(char *)sample.text, strlen(sample.text), "table.txt"};
    TRY(ascii_grid_parse(&source, &query, &grid));
    TRY(grid_fit(grid, meshes[sample.mesh], &sample.fit));
    Census census;
    TRY(census_take(grid, &census));
    return interpolant_create(&grid, &census, meshes[sample.mesh], &sample.how, function);
}

static double value_at(Sample sample, Vec3 point)
{
    OWNED(function) Function *function = NULL;
    assert_ok(load(sample, &function));
    return function_at(function, point, 0);
}

enum { MAX_POINTS = 6 };

typedef struct {
    char text[8192];
} Rows;

// A table under `header` with the product of three lists of points, each ended by NaN.
static Rows tabulate(const char *header, const double *first, const double *second,
                     const double *third, double (*value)(double, double, double))
{
    Rows rows;
    char *end = rows.text + sprintf(rows.text, "%s\n", header);
    for (const double *c = third; c < third + MAX_POINTS && !isnan(*c); c++)
        for (const double *b = second; b < second + MAX_POINTS && !isnan(*b); b++)
            for (const double *a = first; a < first + MAX_POINTS && !isnan(*a); a++)
                end += sprintf(end, "%.17g %.17g %.17g %.17g\n", *a, *b, *c, value(*a, *b, *c));
    return rows;
}

#define POINTS(...) ((const double[MAX_POINTS + 1]){__VA_ARGS__, NAN})

static double trilinear(double a, double b, double c)
{
    return (1 + a) * (2 - b) * (3 + c) + a;
}

static void trilinear_functions_are_reproduced(void **state)
{
    const Rows rows =
        tabulate("x y z f", POINTS(0, 1.5, 0.1, 4), POINTS(4, 3, 0), POINTS(0, 4), trilinear);
    OWNED(function) Function *function = NULL;
    assert_ok(load((Sample){.mesh = CUBE, .text = rows.text}, &function));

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
}

static void profiles_have_jumps_logarithms_and_steps(void **state)
{
    static const char *const ORDERS[] = {"0 1\n1 3\n1 10\n2 1000\n", "2 1000\n1 10\n1 3\n0 1\n"};
    for (int o = 0; o < LENGTH(ORDERS); o++) {
        Sample sample = {.mesh = CUBE, .text = ORDERS[o]};
        assert_near(value_at(sample, (Vec3){{3, 1, 3.5}}), 2, 0);
        assert_near(value_at(sample, (Vec3){{3, 1, 3 + 1e-9}}), 3, 1e-8);
        assert_near(value_at(sample, (Vec3){{3, 1, 3}}), 10, 0);
        sample.how.logarithmic = true;
        assert_near(value_at(sample, (Vec3){{3, 1, 2.5}}), 100, 1e-11);
    }
    const Sample steps = {EARTH, "0.5 7\n0.75 5\n0.9 6\n", "radius", .how.steps = true};
    for (int r = 0; r < 4; r++)
        assert_near(value_at(steps, (Vec3){{((double[]){2900e3, 4499e3, 4501e3, 6000e3})[r]}}),
                    ((double[]){7, 7, 5, 6})[r], 0);
}

// Each profile is 10 at the mesh's top and 20 at its bottom, whatever it calls its coordinate.
static void a_profile_runs_as_its_name_and_unit_say(void **state)
{
    static const struct {
        int mesh;
        const char *text;
    } CASES[] = {
        {BOX, "0 10\n600e3 20\n"},
        {BOX, "z v\n600e3 10\n0 20\n"},
        {BOX, "v HEIGHT\n10 600e3\n20 0\n"},
        {BOX, "elevation_km v\n0 10\n-600 20\n"},
        {BOX, "Depth (km),v\n0,10\n600,20\n"},
        {BOX, "depth v\n0 10\n-600e3 20\n"},
        {BOX, "z_down v\n0 10\n600e3 20\n"},
        {BOX, "depth v\nkm Pa\n0 10\n600 20\n"},
        {BOX, "# depth  v\n# [km]  [Pa s]\n# ---------\n0 10\n600 20\n"},
        {BOX, "# Columns: depth (km), v\ndepth v\n0 10\n600 20\n"},
        {BOX, "depth in km viscosity in Pa s\n0 10\n600 20\n"},
        {BOX_IN_KM, "Depth (km),v\n0,10\n600,20\n"},
        {BOX_IN_KM, "depth_km v\n0 10\n6000 110\n"},
        {BOX, "depth_km v\n0 10\n6000 110\n"},
        {SMALL_BOX, "depth_km v\n0 10\n2 20\n"},
        {SUNKEN_BOX, "height v\n0 10\n-600e3 20\n"},
        {SUNKEN_BOX, "z [km] v\n0 10\n-600 20\n"},
        {EARTH, "radius_m v\n6000e3 10\n3000e3 20\n"},
        {EARTH, "RadiusKm v\n6000 10\n3000 20\n"},
        {EARTH, "r/R v\n1 10\n0.5 20\n"},
        {EARTH, "radius v\n1 10\n0.5 20\n"},
        {EARTH, "non-dimensional radius\tv\n2 10\n1 20\n"},
        {EARTH, "radius_norm radius_m v\n2 6000e3 10\n0 3000e3 20\n"},
        {EARTH, "altitude(km) v\n0 10\n-3000 20\n"},
        {EARTH_IN_KM, "depth_km v\n0 10\n3000 20\n"},
        {EARTH_IN_KM, "r(m) v\n6000e3 10\n3000e3 20\n"},
        {SHELL, "normalised_radius v\n1 10\n0.5 20\n"},
    };
    for (int c = 0; c < LENGTH(CASES); c++) {
        const Mesh *mesh = meshes[CASES[c].mesh];
        const Surface top = mesh_surface(mesh);
        const double thickness = top.spherical ? top.level / 2 : cbrt(mesh_volume(mesh));
        const Vec3 point = {{0, 0, top.level - 0.3 * thickness}};
        const double value =
            value_at((Sample){.mesh = CASES[c].mesh, .text = CASES[c].text}, point);
        if (!(fabs(value - 13) < 1e-9))
            fail_msg("'%s' gives %g", CASES[c].text, value);
    }
}

static void kilometres_stay_on_a_mesh_that_may_be_in_kilometres(void **state)
{
    Sample crust = {.mesh = BOX_IN_KM, .text = "depth_km v\n0 10\n10 20\n"};
    assert_near(value_at(crust, (Vec3){{0, 0, 595}}), 15, 1e-12);
    crust.fit.scale = 1000;
    assert_near(value_at(crust, (Vec3){{0, 0, 100}}), 10.5, 1e-12);
    crust = (Sample){EARTH, "0 10\n3000 20\n", .fit.unit = UNIT_KILOMETRE};
    assert_near(value_at(crust, (Vec3){{4500e3}}), 15, 1e-12);
}

static double weighted(double a, double b, double c)
{
    return a + 10 * b + 100 * c;
}

static void a_grid_runs_as_its_names_say(void **state)
{
    const double radian = M_PI / 180;
    const double *const east = POINTS(0, 90, 180, 270), *const north = POINTS(60, 0, -60);
    const double *const phi = POINTS(0, M_PI / 2, M_PI, 3 * M_PI / 2), *const theta =
                                                                           POINTS(0, M_PI);
    const double *const radii = POINTS(3000e3, 6000e3), *const depths = POINTS(0, 3000);
    const struct {
        const char *header, *coordinates;
        const double *points[3];
        double at[3]; // longitude 100, latitude 20 and radius 5000 km
    } cases[] = {
        {"lon lat depth_km v", NULL, {east, north, depths}, {100, 20, 1000}},
        {"Depth[km] Latitude(\u00b0N) LONG v", NULL, {depths, north, east}, {1000, 20, 100}},
        {"radius longitude latitude v", NULL, {radii, east, north}, {5000e3, 100, 20}},
        {"radius longitude latitude v", "spherical", {radii, east, north}, {5000e3, 100, 20}},
        {"r lon lat v", NULL, {radii, phi, POINTS(-1.5, 1.5)}, {5000e3, 100 * radian, 20 * radian}},
        {"radius colatitude longitude v",
         NULL,
         {radii, theta, phi},
         {5000e3, 70 * radian, 100 * radian}},
        {"r co-latitude lon v", NULL, {radii, POINTS(0, 180), east}, {5000e3, 70, 100}},
        {"r phi theta v", NULL, {radii, phi, theta}, {5000e3, 100 * radian, 70 * radian}},
        {"r theta phi v", NULL, {radii, theta, phi}, {5000e3, 70 * radian, 100 * radian}},
        {"r theta phi v", NULL, {radii, phi, theta}, {5000e3, 100 * radian, 70 * radian}},
        {"r a b v", NULL, {radii, phi, theta}, {5000e3, 100 * radian, 70 * radian}},
        {"lon lat z_km v", NULL, {east, north, POINTS(-3000, 0)}, {100, 20, -1000}},
        {"", "lat,lon,depth_km", {north, east, depths}, {20, 100, 1000}},
        {"depth lat lon v", "lon,lat,depth_km", {depths, north, east}, {1000, 20, 100}},
        {"phi theta r LAB depth (m)",
         NULL,
         {phi, theta, radii},
         {100 * radian, 70 * radian, 5000e3}},
        {"y x z v", "lon,lat,depth_km", {north, east, depths}, {20, 100, 1000}},
        {"lon(\u00b0W) lat r v", "lon_west,lat,r", {east, north, radii}, {260, 20, 5000e3}},
        {"x y z v", "lon,lat,depth_km", {east, north, depths}, {100, 20, 1000}},
    };
    for (int c = 0; c < LENGTH(cases); c++) {
        const double *const *points = cases[c].points, *at = cases[c].at;
        const Rows rows = tabulate(cases[c].header, points[0], points[1], points[2], weighted);
        const Sample sample = {EARTH, rows.text, cases[c].coordinates, .kind = TABLE_GRID};
        assert_near(value_at(sample, geographic_point(100, 20, 5000e3)),
                    weighted(at[0], at[1], at[2]), 1e-6);
    }
    const Rows rows = tabulate("depth y x v", POINTS(0, 4), POINTS(0, 4), POINTS(0, 4), weighted);
    assert_near(value_at((Sample){.mesh = CUBE, rows.text, "cartesian"}, (Vec3){{1, 2, 3.5}}),
                120.5, 1e-13);
}

static double degrees_east(double longitude, double latitude, double depth)
{
    return fmod(longitude + 360, 360);
}

static void longitudes_start_anywhere(void **state)
{
    const double *const GLOBAL[] = {POINTS(0, 90, 180, 270), POINTS(-180, -90, 0, 90),
                                    POINTS(0, 90, -180, -90), POINTS(-180, -90, 0, 90, 180)};
    const double *const REGIONAL[] = {POINTS(170, 180, 190), POINTS(170, 180, -170),
                                      POINTS(-170, -175, -180, 175, 170)};
    const double *const north = POINTS(-80, 80), *const depths = POINTS(0, 3000e3);
    for (int g = 0; g < LENGTH(GLOBAL); g++) {
        const Rows rows = tabulate("lon lat depth v", GLOBAL[g], north, depths, degrees_east);
        const Sample sample = {.mesh = EARTH, .text = rows.text};
        assert_near(value_at(sample, geographic_point(170, 89, 5e6)), 170, 1e-9);
        assert_near(value_at(sample, geographic_point(-170, -89, 5e6)), 190, 1e-9);
        assert_near(value_at(sample, geographic_point(-30, 0, 5e6)), 90, 1e-9);
    }
    for (int r = 0; r < LENGTH(REGIONAL); r++) {
        const Rows rows = tabulate("lon lat depth v", REGIONAL[r], north, depths, degrees_east);
        const Sample sample = {.mesh = PACIFIC, .text = rows.text};
        for (int longitude = 163; longitude < 200; longitude += 5)
            assert_near(value_at(sample, geographic_point(longitude, 0, 5.7e6)),
                        fmax(170, fmin(longitude, 190)), 1e-9);
    }
}

static void what_is_ambiguous_is_refused_with_its_setting(void **state)
{
    const double *const two = POINTS(0, 1), *const radii = POINTS(3000e3, 6000e3);
    const struct {
        int mesh;
        Rows rows;
        const char *words;
        TableKind kind;
    } cases[] = {
        {EARTH, {"0 1\n2890 2\n"}, .words = ":unit=km"},
        {EARTH, {"0.5 1\n0.98 2\n"}, .words = ":coordinates=radius, and :steps"},
        {EARTH, {"3000e3 1\n6000e3 2\n"}, .words = ":coordinates=radius,"},
        {EARTH, {"3000 1\n6000 2\n"}, .words = ":coordinates=radius_km"},
        {EARTH, {"height v\n0 1\n3000e3 2\n"}, .words = "above the surface"},
        {SHELL, {"radius_m v\n3000e3 1\n6000e3 2\n"}, .words = ":unit=normalised"},
        {EARTH, tabulate("r theta phi v", radii, two, two, weighted),
         .words = "either of theta and phi"},
        {EARTH, tabulate("r lon lat v", radii, two, two, weighted), .words = "degrees or radians"},
        {EARTH, tabulate("r lon lat v", radii, two, POINTS(0, 3.1416), weighted),
         .words = "=spherical"},
        {EARTH, tabulate("r lon lat v", radii, two, POINTS(0, 180), weighted),
         .words = "cannot run from"},
        {EARTH, tabulate("lon lat level v", two, two, two, weighted), "do not tell 3", TABLE_GRID},
        {EARTH, tabulate("lon(\u00b0W) lat r v", two, two, radii, weighted), "lon_deg_west",
         TABLE_GRID},
        {BOX, {"depth (1000 km),v\n0,1\n1,2\n"}, .words = "is in '1000 km'"},
        {BOX, {"depth_Mm v\n0 1\n1 2\n"}, .words = "no unit of length"},
        {BOX, {"P (GPa),v\n0,1\n1,2\n"}, .words = "is in 'GPa'"},
        {BOX, {"depth v\nkbar Pa\n0 1\n1 2\n"}, .words = "is in 'kbar'"},
        {BOX, tabulate("lon lat depth v", two, two, two, weighted), .words = "no shell or chunk"},
    };
    Function *function = NULL;
    for (int c = 0; c < LENGTH(cases); c++)
        assert_refused(
            load((Sample){cases[c].mesh, cases[c].rows.text, .kind = cases[c].kind}, &function),
            cases[c].words);
}

static double layered(double a, double b, double c)
{
    return a < 2.5 ? 5 : a == 2.5 ? 6 + b + c : 7;
}

static void constant_parts_are_found_and_never_invented(void **state)
{
    static const char *const HEADERS[] = {"x y z v", "r lon colat v", "depth x y v"};
    for (int trial = 0; trial < 2 * LENGTH(HEADERS); trial++) {
        const Rows rows = tabulate(HEADERS[trial / 2], POINTS(0, 1, 2, 2.5, 3, 4), POINTS(0, M_PI),
                                   POINTS(0, 3), layered);
        OWNED(function) Function *function = NULL;
        assert_ok(load((Sample){SHELL, rows.text, .how = {.logarithmic = true, .steps = trial % 2}},
                       &function));
        assert_in_range(count_constant_boxes(function, 500), 100, 499);
    }
}

static void bad_values_are_refused_with_their_position(void **state)
{
    Sample sample = {.mesh = CUBE, .text = "x y z v\n1 5 3 -2\n0 5 3 1\n1 5 2 1\n0 5 2 1\n"};
    assert_near(value_at(sample, (Vec3){{1, 0, 3}}), -2, 0);
    Function *function = NULL;
    sample.how.positive = true;
    assert_refused(load(sample, &function), "-2 at x = 1, y = 5, z = 3");
    sample.how = (Interpolation){.logarithmic = true};
    assert_refused(load(sample, &function), "positive");
    assert_refused(load((Sample){.mesh = CUBE, .text = "0 inf\n"}, &function), "inf at depth = 0");
    assert_refused(grid_check_size(2, (int64_t[]){1L << 32, 1L << 32}), "limit");
}

static void a_missing_value_matters_only_where_it_is_needed(void **state)
{
    Gap gap = {0};
    Sample sample = {CUBE, "x z v\n0 0 1\n2 0 3\n0 2 1\n2 2 3\n0 4 1\n2 4 nan\n",
                     .how = {.gap = &gap, .source = "table.txt"}};
    assert_near(value_at(sample, (Vec3){{1, 0, 2 + 1e-7}}), 2, 0);
    assert_false(gap.found);
    assert_true(isnan(value_at(sample, (Vec3){{0.1, 0, 2.1}})));
    assert_string_equal(gap.place.text, "x = 2, z = 4");
    sample.how = (Interpolation){.filled = true, .fill = 7};
    assert_near(value_at(sample, (Vec3){{1, 0, 4}}), 4, 0);
}

// Each value is its own index.
typedef struct {
    Store store;
    int reads;
} Numbered;

static Status read_indices(const Store *self, const Slab *slab, double *values)
{
    const int *start = slab->start, *count = slab->count;
    for (int a = 0; a < 3; a++) {
        assert_in_range(start[a] + count[a], start[a] + 1, self->shape[a]);
        assert_true(!self->compressed || start[a] % self->chunk[a] == 0);
    }
    for (int k = start[2]; k < start[2] + count[2]; k++)
        for (int j = start[1]; j < start[1] + count[1]; j++)
            for (int i = start[0]; i < start[0] + count[0]; i++)
                *values++ = i + self->shape[0] * (j + self->shape[1] * k);
    ((Numbered *)self)->reads++;
    return STATUS_OK;
}

static void release_nothing(Store *self)
{
}

static void tiles_hold_every_value_whatever_the_chunks(void **state)
{
    static const int CASES[][2][3] = {
        {{1, 1, 1}, {1, 1, 1}},    {{40001, 2, 1}, {40001, 2, 1}}, {{129, 129, 3}, {129, 129, 3}},
        {{61, 53, 47}, {7, 5, 3}}, {{61, 53, 47}, {1, 1, 47}},     {{61, 53, 47}, {60, 30, 20}}};
    for (int c = 0; c < 2 * LENGTH(CASES); c++) {
        Numbered *numbered = NEW(Numbered, 1);
        Store *store = &numbered->store;
        *store = (Store){.compressed = c % 2, .read = read_indices, .release = release_nothing};
        memcpy(store->shape, CASES[c / 2][0], sizeof store->shape);
        memcpy(store->chunk, CASES[c / 2][1], sizeof store->chunk);
        Tiles *tiles = tiles_create(store);
        assert_true(store->compressed || tiles->size <= TILE_VALUES);
        if (store->chunk[0] == store->shape[0])
            assert_true(tiles->count * tiles->size <
                        1.01 * store->shape[0] * store->shape[1] * store->shape[2]);
        for (int index = 0; index < store->shape[0] * store->shape[1] * store->shape[2]; index++) {
            const int in_row = index % store->shape[0];
            const TileAddress address =
                tiles_address(tiles, in_row) + tiles_address(tiles, index - in_row);
            if (!tiles->held[address_tile(address)])
                assert_ok(tiles_load(tiles, address_tile(address)));
            assert_near(tiles->held[address_tile(address)][address_place(address)], index, 0);
        }
        assert_int_equal(numbered->reads, tiles->count);
        tiles_destroy(tiles);
    }
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, create_meshes, destroy_meshes)

UNIT_MAIN(TEST(trilinear_functions_are_reproduced), TEST(profiles_have_jumps_logarithms_and_steps),
          TEST(a_profile_runs_as_its_name_and_unit_say),
          TEST(kilometres_stay_on_a_mesh_that_may_be_in_kilometres),
          TEST(a_grid_runs_as_its_names_say), TEST(longitudes_start_anywhere),
          TEST(what_is_ambiguous_is_refused_with_its_setting),
          TEST(constant_parts_are_found_and_never_invented),
          TEST(bad_values_are_refused_with_their_position),
          TEST(a_missing_value_matters_only_where_it_is_needed),
          cmocka_unit_test(tiles_hold_every_value_whatever_the_chunks))
