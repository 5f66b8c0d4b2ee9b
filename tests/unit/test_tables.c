#include "unit.h"

#include "formats/input/ascii_grid.h"
#include "formats/input/centres.h"
#include "formats/input/number.h"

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
        "# id x [m] y [m] z [m]\n1 0.5 -1 1.125\n2 2 0.25 1e21\n",
    };
    for (int f = 0; f < LENGTH(FORMS); f++)
        assert_two_centres(SOURCE(FORMS[f]));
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

static void assert_profile(const char *text, const char *column, GridCoordinates coordinates)
{
    OWNED(grid) Grid *grid = NULL;
    assert_ok(ascii_profile_parse(SOURCE(text), column, "viscosity", &grid));
    assert_int_equal(grid->coordinates, coordinates);
    assert_memory_equal(grid->count, ((int[]){2, 1, 1}), sizeof grid->count);
    assert_memory_equal(grid->axis[0], ((double[]){9, 1}), sizeof(double[2]));
    assert_memory_equal(grid->values, ((double[]){5, 7}), sizeof(double[2]));
}

static void profiles_find_their_columns(void **state)
{
    assert_profile("9 5\n1 7\n", NULL, GRID_DEPTH);
    assert_profile("# [nx] after \"POINTS:\", in 1D\n# POINTS: 2\n9 5\n1 7\n", NULL, GRID_DEPTH);
    assert_profile("# Columns: radius (m), eta (Pa s)\n# x\n9 5\n1 7\n", NULL, GRID_RADIUS);
    assert_profile("eta\tDepth (m)\n5\t9\n7\t1\n", NULL, GRID_DEPTH);
    assert_profile("9,5,upper mantle\n1,7,crust\n", NULL, GRID_DEPTH);
    assert_profile("r density viscosity\n9 0 5\n1 nan 7\n", NULL, GRID_RADIUS);
    assert_profile("depth viscosity ETA\n9 0 5\n1 0 7\n", "eta", GRID_DEPTH);
    assert_profile("9 0 5\n1 0 7\n", "3", GRID_DEPTH);
}

static void doubtful_profiles_are_refused(void **state)
{
    static const char *const CASES[][3] = {
        {"1\n2\n", NULL, "needs a depth or radius and a value"},
        {"depth a b\n1 2 3\n", NULL, "1 (depth), 2 (a), 3 (b)"},
        {"1 2 3\n", "4", "no column '4'"},
        {"1 2 3\n", "1", "holds a coordinate"},
        {"# POINTS: 3\n1 2\n2 2\n", NULL, "promises 3 rows, but there are 2"},
        {"# POINTS: 1 1 1\n1 2\n", NULL, "a profile needs 1"},
        {"1 2\n3 2\n\n2 2\n", NULL, "line 4: the coordinate 2 is out of order"},
        {"1 2\n1 3\n1 4\n", NULL, "line 3"},
    };
    Grid *grid = NULL;
    for (int c = 0; c < LENGTH(CASES); c++)
        assert_refused(ascii_profile_parse(SOURCE(CASES[c][0]), CASES[c][1], NULL, &grid),
                       CASES[c][2]);
}

// The rows of a 2 x 3 x 4 grid whose values count its points, with `fastest` as the fastest axis.
static void write_grid(char *text, const char *head, int fastest, int missing_row)
{
    text += sprintf(text, "%s", head);
    for (int row = 0; row < 24; row++) {
        int at[3];
        for (int n = 0, rest = row; n < 3; n++) {
            const int a = (fastest + n) % 3;
            at[a] = rest % (a + 2);
            rest /= a + 2;
        }
        if (row != missing_row)
            text += sprintf(text, "%d %d %d %d\n", at[0], -at[1], at[2] * at[2],
                            at[0] + 2 * at[1] + 6 * at[2]);
    }
}

static void grids_may_nest_their_axes_in_any_order(void **state)
{
    static const char *const HEADS[3] = {"# POINTS: 2 3 4\n", "", "# Columns: r phi theta T [K]\n"};
    char text[1024];
    for (int fastest = 0; fastest < 3; fastest++) {
        write_grid(text, HEADS[fastest], fastest, -1);
        OWNED(grid) Grid *grid = NULL;
        assert_ok(ascii_grid_parse(SOURCE(text), NULL, NULL, &grid));
        assert_int_equal(grid->coordinates, fastest == 2 ? GRID_SPHERICAL : GRID_CARTESIAN);
        assert_memory_equal(grid->count, ((int[]){2, 3, 4}), sizeof grid->count);
        assert_memory_equal(grid->axis[2], ((double[]){0, 1, 4, 9}), sizeof(double[4]));
        for (int p = 0; p < 24; p++)
            assert_near(grid->values[p], p, 0);
    }
}

static void grids_with_a_row_missing_are_refused(void **state)
{
    char text[1024];
    Grid *grid = NULL;
    for (int row = 0; row < 24; row++) {
        write_grid(text, "", 0, row);
        assert_refused(ascii_grid_parse(SOURCE(text), NULL, NULL, &grid), "line ");
    }
    write_grid(text, "# POINTS: 99999 99999 99999\n", 0, -1);
    assert_refused(ascii_grid_parse(SOURCE(text), NULL, NULL, &grid), "but there are 24");
    assert_refused(ascii_grid_parse(SOURCE("0 0 0 1\n1 1 1 1\n"), NULL, NULL, &grid), "line ");
}

UNIT_MAIN(cmocka_unit_test(saved_forms_give_the_clean_result),
          cmocka_unit_test(wide_encodings_are_decoded),
          cmocka_unit_test(numbers_are_read_whole_or_not_at_all),
          cmocka_unit_test(doubtful_centres_are_refused_with_line_and_cause),
          cmocka_unit_test(profiles_find_their_columns),
          cmocka_unit_test(doubtful_profiles_are_refused),
          cmocka_unit_test(grids_may_nest_their_axes_in_any_order),
          cmocka_unit_test(grids_with_a_row_missing_are_refused))
