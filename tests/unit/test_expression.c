// Expressions, and the functions that are built on them: regions and clamps.
#include "unit.h"

#include "function/clamp.h"
#include "function/expression.h"
#include "function/regions.h"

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
        {" max  (x,\n\ty) ", 3},
    };
    for (int c = 0; c < LENGTH(cases); c++) {
        OWNED(function) Function *function = parsed(cases[c].text);
        assert_near(function_at(function, POINT, 0), cases[c].value, 4e-16 * fabs(cases[c].value));
    }
}

static void constants_are_recognised(void **state)
{
    OWNED(function) Function *constant = parsed("2^3 * exp(0)");
    OWNED(function) Function *varying = parsed("r");
    double value = 0;
    assert_true(function_is_constant(constant, &POINT, 1, 0, &value));
    assert_near(value, 8, 0);
    assert_false(function_is_constant(varying, &POINT, 1, 0, &value));
}

static void mistakes_are_usage_errors_with_a_position(void **state)
{
    static const char *const CASES[][2] = {
        {" ", "an empty expression"},
        {"1,5", "(the decimal mark is a point) at position 2"},
        {"(1,5)", "position"},
        {"x=3", "(write == to compare) at position 2"},
        {"x**2", "write ^"},
        {"1 + depth", "x, y, z and r) at position 5"},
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
    memset(text, 'q', MAX_EXPRESSION_LENGTH);
    assert_refused(expression_parse(text, &function), "position");
    text[MAX_EXPRESSION_LENGTH] = 'q';
    assert_refused(expression_parse(text, &function), "the limit is");
}

static void lists_split_outside_parentheses(void **state)
{
    Function *parts[3];
    assert_ok(expression_parse_list("min(x, y), 1 ,-max(1,(z))", 3, parts));
    for (int p = 0; p < 3; p++) {
        assert_near(function_at(parts[p], POINT, 0), ((double[]){2, 1, -6})[p], 0);
        function_destroy(parts[p]);
    }
    assert_refused(expression_parse_list("x,y", 3, parts), "needs 3 expressions");
    assert_refused(expression_parse_list("0,0,-9,81", 3, parts), "one comma too many");
    assert_refused(expression_parse_list("x,,z", 3, parts), "empty expression at position 3");
    assert_refused(expression_parse_list("x,y,w", 3, parts), "position 5");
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
          cmocka_unit_test(constants_are_recognised),
          cmocka_unit_test(mistakes_are_usage_errors_with_a_position),
          cmocka_unit_test(length_is_limited), cmocka_unit_test(lists_split_outside_parentheses),
          cmocka_unit_test(clamps_bound_values_but_keep_nan),
          cmocka_unit_test(every_region_needs_a_value))
