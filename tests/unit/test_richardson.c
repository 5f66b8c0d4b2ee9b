// The error estimate, on sequences whose limits are known.
#include "unit.h"

#include "analysis/richardson.h"

static Extrapolation of_numbers(double coarsest, double middle, double finest)
{
    return richardson_extrapolate((Vec3[]){{{coarsest}}, {{middle}}, {{finest}}}, 0, INFINITY);
}

static void a_power_law_gives_its_limit(void **state)
{
    const Vec3 limit = {{3, 0, -4}}, slope = {{0.1, 0.2, 0.2}};
    for (int tenths = 10; tenths <= 20; tenths += 5) {
        const double order = tenths / 10.0;
        Vec3 values[RICHARDSON_LEVELS];
        for (int l = 0; l < RICHARDSON_LEVELS; l++)
            values[l] = vec3_step(limit, exp2(-order * l), slope);
        const Extrapolation found = richardson_extrapolate(values, 0, INFINITY);
        assert_true(found.regular);
        assert_near(found.order, order, 1e-12);
        assert_near(vec3_norm(vec3_sub(found.limit, limit)), 0, 1e-12);
        assert_near(found.error, 0.3 * exp2(-2 * order) / vec3_norm(values[2]), 1e-12);
    }
}

// Where a jump cuts elements, the second order that three levels may show does not last.
static void the_error_trusts_no_order_above_the_highest(void **state)
{
    const Vec3 values[RICHARDSON_LEVELS] = {{{1.15}}, {{1.03}}, {{1}}};
    assert_near(richardson_extrapolate(values, 0, 2).error, 0.01, 1e-12);
    assert_near(richardson_extrapolate(values, 0, 1).error, 0.03, 1e-12);
}

static void changes_that_grow_turn_or_are_large_are_irregular(void **state)
{
    const Extrapolation found[] = {of_numbers(1, 1.01, 1.03), of_numbers(1, 1.04, 1.03),
                                   of_numbers(-2, 0, 1)};
    for (int i = 0; i < LENGTH(found); i++)
        assert_true(!found[i].regular && isnan(found[i].limit.c[0]) && found[i].error > 0.009);
}

static void two_levels_that_agree_by_chance_are_not_believed(void **state)
{
    const Extrapolation found = of_numbers(0.6, 0.9999, 1);
    assert_false(found.regular);
    assert_near(found.error, 0.1, 1e-3);
}

UNIT_MAIN(cmocka_unit_test(a_power_law_gives_its_limit),
          cmocka_unit_test(the_error_trusts_no_order_above_the_highest),
          cmocka_unit_test(changes_that_grow_turn_or_are_large_are_irregular),
          cmocka_unit_test(two_levels_that_agree_by_chance_are_not_believed))
