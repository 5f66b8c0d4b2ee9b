#include "unit.h"

#include "formats/input/grid/ascii_grid.h"
#include "formats/input/points/centres.h"
#include "formats/input/points/points.h"
#include "formats/input/text/label.h"
#include "formats/input/text/number.h"

#include <stdio.h>

#define SOURCE(text) (&(Source){(char *)(text), strlen(text), "table.txt"})

static void assert_two_centres(const Source *source)
{
    SCOPED Vec3 *centres = NULL;
    int count = 0;
    assert_ok(centres_parse(source, &centres, &count));
    assert_int_equal(count, 2);
    assert_memory_equal(centres, ((Vec3[]){{{0.5, -1, 1.125}}, {{2, 0.25, 1e21}}}),
                        sizeof(Vec3[2]));
}

static void saved_forms_give_the_clean_result(void **state)
{
    static const char *const FORMS[] = {
        "0.5 -1 1.125\n2 0.25 1e21\n",
        "0.5 -1 1.125\r\n2 0.25 1e21\r\n\x1a",
        "0.5 -1 1.125\r2 0.25 1e21",
        "\ufeff0.5\t-1\t1.125\t\n\n \t\n  +2. \t .25\t1.0D+21\n\n",
        "# caf\xe9\n% a\n0.5 -1 1.125 # first; of two\n! b\n// c\n2 0.25 1E21\n",
        "x,y,z\n0.5,-1,1.125\n,,\n2, 0.25 ,1e21,\n",
        "My sinkers\n\"x\",\"y\",\"z\"\n\"0.5\",\"-1\",\"1.125\"\n'2','0.25','1e21'\n",
        "sep=;\nx;y;z\nm;m;m\n0,5;-1;1,125\n2;0,25;1E+21\n",
        "0,5 -1 1,125\n2 0,25 1e21\n",
        "\"0,5\",-1,\"1,125\"\n2,\"0,25\",1e21\n",
        "0.5\u00a0\u22121 1.125\n2 0.25 1e21\n",
        "name,Z (m),X (m),Y (m)\nbig one,1.125,0.5,-1\n\"b, c\",1e21,2,0.25\n",
        ",x,y,z\n0,0.5,-1,1.125\n1,2,0.25,1e21\n",
        "0.5|-1|1.125\n2|0.25|1e21\n",
        "| x | y | z |\n|---|:-:|---|\n| 0.5 | -1 | 1.125 |\n| 2 | 0.25 | 1e21 |\n",
        "name | x | y | z\na, b | 0,5 | -1 | 1,125\nc | 2 | 0,25 | 1e21\n",
        "z_m y_m x_m\n1.125 -1 0.5\n1e21 0.25 2\n",
        "# Long thin bodies\n0.5 -1 1.125\n2 0.25 1e21\n",
        "# id x [m] y [m] z [m]\n1 0.5 -1 1.125\n2 2 0.25 1e21\n",
    };
    for (int f = 0; f < LENGTH(FORMS); f++)
        assert_two_centres(SOURCE(FORMS[f]));
}

static int warning_count;

static void count_warning(const char *format, ...)
{
    warning_count++;
}

static void no_label_costs_a_row(void **state)
{
    static const char *const LABELS[] = {"Lithosphere, cold",
                                         "Oslo; Norway",
                                         "Site #1",
                                         "Site#1",
                                         "Site # 1",
                                         "'s-Hertogenbosch",
                                         "d'Urville",
                                         "5\" core",
                                         "a|b",
                                         "(old",
                                         "[a",
                                         "a) b",
                                         "1st site",
                                         "410 km, upper",
                                         "a; b; c",
                                         "\"#1\"",
                                         "x",
                                         "depth",
                                         "km",
                                         "",
                                         "-",
                                         "50%",
                                         "a, 1",
                                         "No. 1; 2"};
    source_on_warning(count_warning);
    for (int l = 0; l < LENGTH(LABELS); l++)
        for (const char *s = "\t,;|"; *s; s++)
            for (int last = 0; last < 2 && !strchr(LABELS[l], *s); last++) {
                const char *label = LABELS[l];
                char text[256];
                if (last)
                    sprintf(text, "x@y@z@name\n0.5@-1@1.125@%s\n2@0.25@1e21@%s\n", label, label);
                else
                    sprintf(text, "name@x@y@z\n%s@0.5@-1@1.125\n%s@2@0.25@1e21\n", label, label);
                for (char *at = text; (at = strchr(at, '@'));)
                    *at = *s;
                SCOPED Vec3 *centres = NULL;
                int count = 0;
                warning_count = 0;
                if (centres_parse(SOURCE(text), &centres, &count) != STATUS_OK || warning_count)
                    fail_msg("%s%s", text, warning_count ? "draws a warning" : status_message());
                assert_two_centres(SOURCE(text));
            }
}

static void a_skipped_line_that_may_be_a_row_draws_a_warning(void **state)
{
    static const char *const TEXTS[] = {
        "name,x,y,z\n#1,7,7,7\na,0.5,-1,1.125\nb,2,0.25,1e21\n",
        "name,x,y,z\na,0.5,-1,1.125\n/data/b,7,7,7\nb,2,0.25,1e21\n",
        "name,x,y,z\nfirst batch\na,0.5,-1,1.125\nb,2,0.25,1e21\n",
        "x_km y_km z_km\n0.5 -1 1.125\n2 0.25 1e21\n",
    };
    source_on_warning(count_warning);
    for (int t = 0; t < LENGTH(TEXTS); t++) {
        warning_count = 0;
        assert_two_centres(SOURCE(TEXTS[t]));
        assert_int_equal(warning_count, 1);
    }
    warning_count = 0;
    assert_two_centres(SOURCE("name,x,y,z\n# 1,7,7,7\n\"#2\",0.5,-1,1.125\nb,2,0.25,1e21\n"));
    assert_two_centres(SOURCE("x,y,z\n0.5,-1,1.125\n#7,7,7\n2,0.25,1e21\n"));
    assert_int_equal(warning_count, 0);
}

static void points_are_converted_or_refused_by_their_unit(void **state)
{
    SCOPED PointList points = {0};
    assert_ok(points_parse(SOURCE("z (ft),x (cm),y (km)\n10,50,2\n"), &points));
    for (int a = 0; a < 3; a++)
        assert_near(points.rows.items[0].c[a], ((double[]){0.5, 2000, 3.048})[a], 1e-15);
    static const char *const CASES[][2] = {
        {"lon,lat,depth (miles)\n1,2,3\n", "is in 'miles'"},
        {"lon,lat,depth\ndeg,deg,GPa\n1,2,3\n", "is in 'GPa'"},
        {"lon (W),lat,depth\n1,2,3\n", "change its sign"},
        {"rlon,rlat,depth\n1,2,3\n", "rotated pole"},
    };
    for (int c = 0; c < LENGTH(CASES); c++)
        assert_refused(points_parse(SOURCE(CASES[c][0]), &points), CASES[c][1]);
}

static void wide_encodings_are_decoded(void **state)
{
    static const uint32_t TEXT[] = U"\ufeff# \u03b7\r\n0.5\t\u22121\t1.125\r\n2\t0.25\t1e21\r\n";
    for (int form = 0; form < 8; form++) {
        const int width = form & 1 ? 4 : 2, big_endian = form & 2, first = form >> 2;
        char bytes[sizeof TEXT];
        size_t size = 0;
        for (int c = first; TEXT[c]; c++)
            for (int b = 0; b < width; b++)
                bytes[size++] = (char)(TEXT[c] >> 8 * (big_endian ? width - 1 - b : b));
        assert_two_centres(&(Source){bytes, size, "wide.txt"});
    }
}

static void numbers_are_read_whole_or_not_at_all(void **state)
{
    static const struct {
        const char *text;
        double value;
    } GOOD[] = {{"1.5d-3", 1.5e-3}, {"0.15+101", 1.5e100}, {"-2,5", -2.5}, {"1.0e-100", 1e-100}};
    static const char *const BAD[] = {"", "0x10", "1e", "1.2.3", "1,234.5", "10-100", "1 2", "5km"};
    double value = 0;
    for (int g = 0; g < LENGTH(GOOD); g++) {
        assert_true(number_parse((Span){GOOD[g].text, strchr(GOOD[g].text, 0)}, &value));
        assert_near(value, GOOD[g].value, 0);
    }
    for (int b = 0; b < LENGTH(BAD); b++)
        assert_false(number_parse((Span){BAD[b], strchr(BAD[b], 0)}, &value));
}

static void doubtful_centres_are_refused_with_line_and_cause(void **state)
{
    static const char *const CASES[][2] = {
        {"", "table.txt: the file is empty"},
        {"x y z\n", "no rows"},
        {"\x1f\x8b\x08", "gzip"},
        {"1 2\n", "line 1 has too few columns"},
        {"0,5,0,5,0,5\n", "line 1 has 6 columns"},
        {"1 2 3\r\n\r\n4 5\r\n", "line 3 ('4 5') has fewer columns"},
        {"#N/A,2,3\n4,5,6\n", "line 1: '#N/A' is not a number"},
        {"1 2 3\n4 5 #DIV/0!\n", "line 2: '#DIV/0!' is not a number"},
        {"410.000;2;3\n", "the point in '410.000' may be"},
        {"O.5 2 3\n4 5 6\n", "line 1: 'O.5' is not a number"},
        {"lon lat depth\n1 2 3\n", "a centre needs x, y and z, but"},
        {"x y z(yd)\n1 2 3\n", "'z(yd)' is in 'yd'"},
        {"x,y,z\nn/a,n/a,n/a\n1,2,3\n", "line 2"},
        {"1,,3\n", "line 1: column 2 is empty"},
        {"1 2 3\n1 nan 3\n", "line 2: the coordinate 'nan'"},
        {"1 2 3\n1,500 2 3\n", "line 2: the comma in '1,500' may be"},
        {"0,5;2;3\n1.500;2;3\n", "line 2 has a point in '1.500'"},
        {"1.234,5;2;3\n", "thousands"},
    };
    Vec3 *centres = NULL;
    int count = 0;
    for (int c = 0; c < LENGTH(CASES); c++)
        assert_refused(centres_parse(SOURCE(CASES[c][0]), &centres, &count), CASES[c][1]);
}

static double value_of(const Grid *grid, int index)
{
    return ((const MemoryStore *)grid->values->store)->values[index];
}

static Status parse(const char *text, TableKind kind, const char *column, Grid **grid)
{
    return ascii_grid_parse(SOURCE(text), &(GridQuery){kind, column, "viscosity", {0}}, grid);
}

// Each is 5e20 at 9 and 7e20 at 1.
static void profiles_find_their_columns(void **state)
{
    static const struct {
        Coordinate coordinate;
        const char *text, *column;
    } CASES[] = {
        {COORDINATE_DEPTH, "9 5e20\n1 7e20\n", NULL},
        {COORDINATE_DEPTH, "5e20 9\n7e20 1\n", NULL},
        {COORDINATE_DEPTH, "# [nx] after \"POINTS:\", in 1D\n# POINTS: 2\n9 5e20\n1 7e20\n", NULL},
        {COORDINATE_RADIUS, "# Columns: radius (m), eta (Pa s)\n# x\n9 5e20\n1 7e20\n", NULL},
        {COORDINATE_DEPTH, "eta\tDepth (m)\n5e20\t9\n7e20\t1\n", NULL},
        {COORDINATE_DEPTH, "9,5e20,upper mantle\n1,7e20,crust\n", NULL},
        {COORDINATE_DEPTH, "9,5e20,\"15 km, 2 layers\"\n1,7e20,3 km\n", NULL},
        {COORDINATE_DEPTH, "9\t5e20\tlower mantle\n1\t7e20\tcrust\n", NULL},
        {COORDINATE_DEPTH, "9\t5e20\tcrust\n1\t7e20\tlower mantle\n", NULL},
        {COORDINATE_DEPTH, "9\t5e20\tmantle, lower\n1\t7e20\tcrust\n", NULL},
        {COORDINATE_DEPTH, "9 5e20\n1\t 7e20\n", NULL},
        {COORDINATE_DEPTH, "9\t5e20 crust\n1 7e20\tmantle\n", NULL},
        {COORDINATE_RADIUS, "layer\tr\teta\nzone 2\t9\t5e20\nlower mantle\t1\t7e20\n", NULL},
        {COORDINATE_RADIUS, "layer name  r  eta\nupper mantle  9  5e20\ncrust  1  7e20\n", NULL},
        {COORDINATE_RADIUS, "r\tnote\teta\n9\t\t5e20\n1\ta b\t7e20\n", NULL},
        {COORDINATE_RADIUS, "#r(m)\t\tQ  \t \tViscosity(Pa s)\n9\t0\t5e20\n1\t0\t7e20\n", NULL},
        {COORDINATE_RADIUS, "r,eta,note\n9,5e20,\n1,7e20,a\n", NULL},
        {COORDINATE_RADIUS, "r\teta\tnote\n9\t5e20\tfrom 1 to 2\n1\t7e20\t\n", NULL},
        {COORDINATE_RADIUS, "r density viscosity\n9 0 5e20\n1 nan 7e20\n", NULL},
        {COORDINATE_RADIUS, "r,viscosity_pa_s,viscosity_scaled\n9,5e20,1\n1,7e20,1\n", NULL},
        {COORDINATE_DEPTH, "radius depth eta\n0 9 5e20\n8 1 7e20\n", NULL},
        {COORDINATE_DEPTH, "layer\tdepth\teta\nLithosphere, cold\t9\t5e20\nb\t1\t7e20\n", NULL},
        {COORDINATE_DEPTH, "site,depth,eta\nOslo; Norway,9,5e20\nSite #1,1,7e20\n", NULL},
        {COORDINATE_DEPTH, "depth name eta\n9 \"a; b\" 5e20\n1 c 7e20\n", NULL},
        {COORDINATE_DEPTH, "Table 3: viscosity\n9 5e20 a\n1 7e20 b\n", NULL},
        {COORDINATE_DEPTH, "name depth eta\n\"Site #1\" 9 5e20\nc 1 7e20\n", NULL},
        {COORDINATE_DEPTH, "depth phi\n9 5e20\n1 7e20\n", NULL},
        {COORDINATE_DEPTH, "depth viscosity ETA\n9 0 5e20\n1 0 7e20\n", "eta"},
        {COORDINATE_DEPTH, "9 0 5e20\n1 0 7e20\n", "3"},
    };
    for (int c = 0; c < LENGTH(CASES); c++) {
        OWNED(grid) Grid *grid = NULL;
        assert_ok(parse(CASES[c].text, TABLE_PROFILE, CASES[c].column, &grid));
        const Axis *axis = &grid->axes[VERTICAL];
        assert_int_equal(axis->name.coordinate, CASES[c].coordinate);
        assert_int_equal(grid_point_count(grid), 2);
        assert_memory_equal(axis->points, ((double[]){1, 9}), sizeof(double[2]));
        assert_near(value_of(grid, axis->offsets[0]), 7e20, 0);
        assert_near(value_of(grid, axis->offsets[1]), 5e20, 0);
    }
}

static void labels_name_coordinates_and_units(void **state)
{
    static const struct {
        const char *label;
        Coordinate coordinate;
        Unit unit;
    } CASES[] = {
        {"DEPTH/KM", COORDINATE_DEPTH, UNIT_KILOMETRE},
        {"depthkm", COORDINATE_DEPTH, UNIT_KILOMETRE},
        {"depth below surface [metres]", COORDINATE_DEPTH, UNIT_METRE},
        {"depth (1000 km)", COORDINATE_DEPTH, UNIT_NONE},
        {"z (depth, km)", COORDINATE_DEPTH, UNIT_KILOMETRE},
        {"Earth radius", COORDINATE_RADIUS, UNIT_NONE},
        {"radius_normalized_0p5_1p0", COORDINATE_RADIUS, UNIT_NORMALISED},
        {"lat_rad", COORDINATE_LATITUDE, UNIT_RADIAN},
        {"Longitude (degrees_east)", COORDINATE_LONGITUDE, UNIT_DEGREE},
        {"y (deg)", COORDINATE_LATITUDE, UNIT_DEGREE},
        {"x_velocity", COORDINATE_NONE, UNIT_NONE},
        {"eta(r)", COORDINATE_NONE, UNIT_NONE},
        {"moho_depth", COORDINATE_NONE, UNIT_NONE},
        {"rho", COORDINATE_NONE, UNIT_NONE},
    };
    for (int c = 0; c < LENGTH(CASES); c++) {
        const AxisName name = label_read(span_of(CASES[c].label));
        if (name.coordinate != CASES[c].coordinate || name.unit != CASES[c].unit)
            fail_msg("'%s' is %s in '%s'", CASES[c].label, COORDINATE_NAMES[name.coordinate],
                     UNIT_NAMES[name.unit]);
    }
}

static void doubtful_profiles_are_refused(void **state)
{
    static const char *const CASES[][3] = {
        {"1\n2\n", NULL, "needs a depth or radius and a value"},
        {"depth a b\n1 2 3\n", NULL, "1 (depth), 2 (a), 3 (b)"},
        {"1 2 3\n", "4", "no column '4'"},
        {"depth a\n1 2\n", "1", "holds a coordinate"},
        {"# POINTS: 3\n1 2\n2 2\n", NULL, "promises 3 rows, but there are 2"},
        {"# POINTS: 1 1 1\n1 2\n", NULL, "a profile needs 1"},
        {"1 2\n3 4\n\n2 5\n", NULL, "line 4: column 1 is out of order and column 2 is not"},
        {"z v\n1 2\n1 3\n1 4\n", NULL, "line 3 repeats the point z = 1 of line 2"},
        {"z v\n1 2\n3 3\n2 4\n3 5\n", NULL, "line 5 repeats the point z = 3 of line 3"},
        {"eta,radius,note\n1,2\n", NULL, "names a coordinate, but not 2 columns"},
        {"depth_ft,eta,note\n1,2\n", NULL, "gives a unit, but does not name 2 columns"},
        {"depth,eta\nten,many\n1,2\n", NULL, "neither a number nor a unit"},
        {"radius and its viscosity\n1 2\n", NULL, "names a coordinate, but not 2 columns"},
    };
    Grid *grid = NULL;
    for (int c = 0; c < LENGTH(CASES); c++)
        assert_refused(parse(CASES[c][0], TABLE_PROFILE, CASES[c][1], &grid), CASES[c][2]);
}

enum { ROWS = 24 };

// The rows of a 2 x 3 x 4 grid whose values count its points. The axis `fastest` runs fastest, and
// then the rows are taken in strides of `leap`.
static void write_grid(char *text, int fastest, int leap, int missing_row)
{
    for (int row = 0; row < ROWS; row++) {
        int at[3];
        for (int n = 0, rest = row * leap % ROWS; n < 3; n++) {
            const int a = (fastest + n) % 3;
            at[a] = rest % (a + 2);
            rest /= a + 2;
        }
        if (row != missing_row)
            text += sprintf(text, "%.9f %d %d %d\n", at[0] + 1e-9 * row, at[1] - 2, at[2] * at[2],
                            at[0] + 2 * at[1] + 6 * at[2]);
    }
}

static void the_rows_of_a_grid_may_come_in_any_order(void **state)
{
    static const int LEAPS[] = {1, 5, 7, 13, 23};
    char text[1024];
    for (int order = 0; order < 3 * LENGTH(LEAPS); order++) {
        write_grid(text, order % 3, LEAPS[order / 3], -1);
        OWNED(grid) Grid *grid = NULL;
        assert_ok(parse(text, TABLE_GRID, NULL, &grid));
        const Axis *axes = grid->axes;
        assert_int_equal(grid_point_count(grid), ROWS);
        assert_memory_equal(axes[VERTICAL].points, ((double[]){0, 1, 4, 9}), sizeof(double[4]));
        for (int p = 0; p < ROWS; p++) {
            const int at =
                axes[0].offsets[p % 2] + axes[1].offsets[p / 2 % 3] + axes[2].offsets[p / 6];
            assert_near(value_of(grid, at), p, 0);
        }
    }
}

static void grids_with_a_row_missing_are_refused(void **state)
{
    char text[1024];
    Grid *grid = NULL;
    for (int row = 0; row < ROWS; row++) {
        write_grid(text, 0, 1, row);
        assert_refused(parse(text, TABLE_GRID, NULL, &grid), "no line has the point x = ");
    }
    write_grid(stpcpy(text, "# POINTS: 99999 99999 99999\n"), 0, 1, -1);
    assert_refused(parse(text, TABLE_GRID, NULL, &grid), "but there are 24");
    assert_refused(parse("0 0 0 1\n1 1 1 1\n", TABLE_GRID, NULL, &grid), "do not fill");
}

UNIT_MAIN(cmocka_unit_test(saved_forms_give_the_clean_result),
          cmocka_unit_test(no_label_costs_a_row),
          cmocka_unit_test(a_skipped_line_that_may_be_a_row_draws_a_warning),
          cmocka_unit_test(points_are_converted_or_refused_by_their_unit),
          cmocka_unit_test(wide_encodings_are_decoded),
          cmocka_unit_test(numbers_are_read_whole_or_not_at_all),
          cmocka_unit_test(doubtful_centres_are_refused_with_line_and_cause),
          cmocka_unit_test(profiles_find_their_columns),
          cmocka_unit_test(labels_name_coordinates_and_units),
          cmocka_unit_test(doubtful_profiles_are_refused),
          cmocka_unit_test(the_rows_of_a_grid_may_come_in_any_order),
          cmocka_unit_test(grids_with_a_row_missing_are_refused))
