// Expressions, and the functions that are built on them: regions and clamps.
#include "unit.h"

#include "constancy.h"
#include "formula/expression.h"
#include "formula/regions.h"
#include "function/clamp.h"

static const Vec3 POINT = {{2, 3, 6}};

static Function *parsed(const char *text)
{
    Function *function = NULL;
    assert_ok(expression_parse(text, &function));
    return function;
}

static void expressions_have_their_usual_meaning(void **state)
{
    const struct {
        const char *text;
        double value;
    } cases[] = {
        {"x + 10*y + 100*z", 632},
        {"r", 7},
        {"pi", M_PI},
        {"_pi", M_PI},
        {"-x^2", -4},
        {"x^y^2", 512},
        {"1e21 / x", 5e20},
        {"log(exp(x))", 2},
        {"x == 2 && y != 2 && z >= 6 && z <= 6 ? 1 : 0", 1},
        {"x > 5 || y < 0 ? 1 : z > 5 ? 2 : 3", 2},
        {"pow(x, y) + floor(-0.5) + ceil(0.5) + mod(-1, y) + hypot(y, 4)", 15},
        {"erf(x) + erfc(x)", 1},
        {"2^-x*8 - -1", 3},
        {"x < y == 1 || 0 && 0", 1},
        {"!0 + !x + !!y + (x != 2) + !(x - 2) * 4", 6},
        {"sum(x, y, z) + avg(x, z) + ln(_e) + rint(2.5) + rint(-2.5) + sign(-y)", 16},
        {"(x - 2) * 1e21 + 1", 1},
        {"2 + (0.5 && 1) + (0.5 || 0)", 4},
        {"asinh(-1e8)", -19.113827924512311},
        {"tan(lon * pi/180) + 7 * sin(lat * pi/180)", 7.5},
        {" max  (x,\n\ty) ", 3},
    };
    for (int c = 0; c < LENGTH(cases); c++) {
        OWNED(function) Function *function = parsed(cases[c].text);
        assert_near(function_at(function, POINT, 0), cases[c].value, 4e-16 * fabs(cases[c].value));
    }
}

// Each formula is evaluated with numbers in place of its variables too, which folds all of it.
static void folding_changes_no_value(void **state)
{
    static const char *const FORMULAS[] = {"(x-0.1)*1e21+1",
                                           "x*0.7*y/3",
                                           "x^2+x^3+y^4-pow(z,5)",
                                           "(x&&y)+(x||0)+!z",
                                           "x+x+x-y-y",
                                           "x?min(y,z):1/x",
                                           "sin(x)+cos(y)*z-log(x)+tanh(y)+z^x"};
    for (int f = 0; f < LENGTH(FORMULAS); f++) {
        char text[256] = "", *end = text;
        for (const char *c = FORMULAS[f]; *c; c++)
            end = stpcpy(end, *c == 'x'   ? "0.1"
                              : *c == 'y' ? "0.3"
                              : *c == 'z' ? "1.7"
                                          : (char[]){*c, 0});
        OWNED(function) Function *function = parsed(FORMULAS[f]);
        double folded = 0;
        assert_ok(expression_parse_number(text, &folded));
        assert_near(function_at(function, (Vec3){{0.1, 0.3, 1.7}}, 0), folded, 0);
    }
}

static void a_value_does_not_depend_on_the_other_points(void **state)
{
    enum { COUNT = 300 };
    OWNED(function) Function *function = parsed("x < 1 ? r : x < 2 && y > 0 || x > 2.5 ? -r : y");
    double x[COUNT], y[COUNT], values[COUNT];
    for (int p = 0; p < COUNT; p++)
        x[p] = p / 100.0, y[p] = sin(p);
    function->evaluate(function, &(Points){COUNT, x, y, y, 0}, values);
    for (int p = 0; p < COUNT; p++) {
        const double r = vec3_norm((Vec3){{x[p], y[p], y[p]}});
        const bool negative = (x[p] < 2 && y[p] > 0) || x[p] > 2.5;
        assert_near(values[p], x[p] < 1 ? r : negative ? -r : y[p], 1e-15);
    }
}

static void constant_parts_are_found_and_never_invented(void **state)
{
    static const char *const FORMULAS[] = {
        "z > 1 ? 1e18 : z > -1 ? 1e23 : 1e21",          "(x-1)^2 + y^2 + z^2 < 4 ? exp(2) : 0",
        "abs(x - y) >= 1 && !(r <= 2) || 1/z > 1",      "floor(x) * sign(y) + (rint(z) == 0)",
        "max(0, 1 - sqrt(x + 1)) + min(x * y, 0) != 0", "x > 0 ? sin(y) : sqrt(z) < 1"};
    for (int f = 0; f < LENGTH(FORMULAS); f++) {
        OWNED(function) Function *function = parsed(FORMULAS[f]);
        assert_in_range(count_constant_boxes(function, 500), 50, 499);
    }
}

static void fields_and_depth_are_bound_after_parsing(void **state)
{
    Scope scope = {0};
    assert_ok(expression_declare(&scope, "T_0"));
    assert_refused(expression_declare(&scope, "T_0"), "is taken");
    assert_refused(expression_declare(&scope, "exp"), "is taken");
    assert_refused(expression_declare(&scope, "2a"), "is no name");
    OWNED(function) Function *function = NULL;
    assert_refused(expression_parse_list(&scope, "T", 1, &function), "depth, lon, lat, T_0)");
    assert_ok(expression_parse_list(&scope, "T_0 * T_0 + depth", 1, &function));

    SCOPED NamedField *fields = scope.fields.items;
    OWNED(mesh) Mesh *cube = random_mesh(1, 1);
    OWNED(depth) Depth *depth = scope.depth = depth_create(cube);
    OWNED(function) Function *field = fields[0].function = parsed("x + 1");
    assert_near(function_at(function, POINT, 0), 9 - 5, 0);
}

static void mistakes_are_usage_errors_with_a_position(void **state)
{
    static const char *const CASES[][2] = {
        {" ", "an empty expression"},
        {"1,5", "(the decimal mark is a point) at position 2"},
        {"(1,5)", "position"},
        {"x=3", "(write == to compare) at position 2"},
        {"x**2", "write ^"},
        {"1 + dept", "lon, lat) at position 5"},
        {"x & y", "write &&"},
        {"0x10", "malformed number"},
        {"1e999", "beyond"},
        {"3!", "position 2"},
        {"sin(x", "missing ')'"},
        {"x +", "unexpected end at position 4"},
        {"pow(x)", "too few arguments"},
        {"min()", "too few arguments"},
        {"sin(x, y)", "too many arguments"},
        {"x > 1 ? 2", "position"},
        {"2x", "position"},
        {"x \u2212 1", "outside ASCII at position 3"},
        {"\"a\"", "quote"},
    };
    Function *function = NULL;
    for (int c = 0; c < LENGTH(CASES); c++) {
        assert_int_equal(expression_parse(CASES[c][0], &function), STATUS_BAD_USAGE);
        assert_refused(expression_parse(CASES[c][0], &function), CASES[c][1]);
    }
}

static void length_is_limited(void **state)
{
    SCOPED char *text = NEW(char, MAX_EXPRESSION_LENGTH + 2);
    for (int c = 0; c < MAX_EXPRESSION_LENGTH - 1; c++)
        text[c] = c % 2 ? '+' : 'x';
    OWNED(function) Function *sum = parsed(text);
    assert_near(function_at(sum, POINT, 0), MAX_EXPRESSION_LENGTH, 0);

    Function *function = NULL;
    memset(text, '(', MAX_EXPRESSION_LENGTH);
    assert_refused(expression_parse(text, &function), "too deep");
    memset(text, 'q', MAX_EXPRESSION_LENGTH);
    assert_refused(expression_parse(text, &function), "position");
    text[MAX_EXPRESSION_LENGTH] = 'q';
    assert_refused(expression_parse(text, &function), "the limit is");
}

static void lists_split_outside_parentheses(void **state)
{
    Scope scope = {0};
    Function *parts[3];
    assert_ok(expression_parse_list(&scope, "min(x, y), 1 ,-max(1,(z))", 3, parts));
    for (int p = 0; p < 3; p++) {
        assert_near(function_at(parts[p], POINT, 0), ((double[]){2, 1, -6})[p], 0);
        function_destroy(parts[p]);
    }
    assert_refused(expression_parse_list(&scope, "x,y", 3, parts), "needs 3 expressions");
    assert_refused(expression_parse_list(&scope, "0,0,-9,81", 3, parts), "one comma too many");
    assert_refused(expression_parse_list(&scope, "x,,z", 3, parts),
                   "empty expression at position 3");
    assert_refused(expression_parse_list(&scope, "x,y,w", 3, parts), "position 5");
    assert_null(parts[0]);
}

static void clamps_bound_values_but_keep_nan(void **state)
{
    OWNED(function) Function *root = function_clamp(parsed("max(0, sqrt(x))"), 2, 3);
    assert_near(function_at(root, (Vec3){{1}}, 0), 2, 0);
    assert_near(function_at(root, (Vec3){{6.25}}, 0), 2.5, 0);
    assert_near(function_at(root, (Vec3){{INFINITY}}, 0), 3, 0);
    assert_true(isnan(function_at(root, (Vec3){{-1}}, 0)));

    OWNED(function) Function *constant = function_clamp(parsed("9"), -INFINITY, 3);
    double value = 0;
    assert_true(function_is_constant(constant, &POINT, 1, 0, &value));
    assert_near(value, 3, 0);
}

static void every_region_needs_a_value(void **state)
{
    OWNED(mesh) Mesh *mesh = random_mesh(1, 1);
    mesh->regions[2] = 40;
    mesh_add_label(mesh, LABEL_REGION, 40, "a=slab");
    OWNED(function) Function *function = NULL;
    assert_ok(regions_function(mesh, (const char *[]){"40=1", "0=-2", "a=slab=10^3"}, 3, false,
                               &function));
    assert_near(function_at(function, POINT, 0), -2, 0);
    assert_near(function_at(function, POINT, 40), 1000, 0);

    static const char *const CASES[][2] = {{"0=1", "region 40 (a=slab) has no value"},
                                           {"0=0", "'0' is 0; it must be positive"},
                                           {"0=1/0", "finite"},
                                           {"0=x", "position"},
                                           {"crust=1", "no region 'crust'"},
                                           {"5", "TAG=VALUE"}};
    for (int c = 0; c < LENGTH(CASES); c++)
        assert_refused(regions_function(mesh, CASES[c], 1, true, &function), CASES[c][1]);
}

UNIT_MAIN(cmocka_unit_test(expressions_have_their_usual_meaning),
          cmocka_unit_test(folding_changes_no_value),
          cmocka_unit_test(a_value_does_not_depend_on_the_other_points),
          cmocka_unit_test(constant_parts_are_found_and_never_invented),
          cmocka_unit_test(fields_and_depth_are_bound_after_parsing),
          cmocka_unit_test(mistakes_are_usage_errors_with_a_position),
          cmocka_unit_test(length_is_limited), cmocka_unit_test(lists_split_outside_parentheses),
          cmocka_unit_test(clamps_bound_values_but_keep_nan),
          cmocka_unit_test(every_region_needs_a_value))
