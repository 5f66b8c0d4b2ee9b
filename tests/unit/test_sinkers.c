// Many sinkers, against their definition summed over every centre.
#include "unit.h"

#include "constancy.h"
#include "function/sinker.h"

static double shape_at(const SinkerModel *model, Vec3 point)
{
    long double rest = 1;
    for (int c = 0; c < model->centre_count; c++) {
        const double distance = vec3_norm(vec3_step(point, -1, model->centres[c]));
        const double gap = fmax(0, distance - model->radius / 2);
        rest *= model->shape == SINKER_SHARP_BALLS ? distance > model->radius
                                                   : -expm1(-model->omega * gap * gap);
    }
    return (double)(1 - rest);
}

// Clouds of points, from a thousandth of the cube to twice its size.
static void assert_as_defined(const SinkerModel *model)
{
    enum { CLOUDS = 8, COUNT = 100 };
    OWNED(function) Function *buoyancy = sinker_buoyancy(model);
    uint64_t seed = 5;
    for (int cloud = 0; cloud < CLOUDS; cloud++) {
        double at[3][COUNT], values[COUNT], constant = 0;
        const double size = 2 * pow(3, -cloud);
        Vec3 corners[2];
        for (int a = 0; a < 3; a++) {
            corners[0].c[a] = random_uniform(&seed) - size / 2;
            corners[1].c[a] = corners[0].c[a] + size;
            for (int p = 0; p < COUNT; p++)
                at[a][p] = corners[0].c[a] + size * random_uniform(&seed);
        }
        buoyancy->evaluate(buoyancy, &(Points){COUNT, at[0], at[1], at[2], 0}, values);
        const bool is_constant = function_is_constant(buoyancy, corners, 2, 0, &constant);
        for (int p = 0; p < COUNT; p++) {
            const double expected = -shape_at(model, (Vec3){{at[0][p], at[1][p], at[2][p]}});
            assert_near(values[p], expected, 1e-13);
            assert_near(is_constant ? constant : expected, expected, 1e-13);
        }
    }
}

static void every_centre_counts(void **state)
{
    static const int COUNTS[] = {1, 32, 33, 65, 1000};
    SCOPED Vec3 *centres = sinker_benchmark_centres(1000);
    for (int c = 0; c < LENGTH(COUNTS); c++) {
        assert_as_defined(&(SinkerModel){SINKER_SHARP_BALLS, 1, 0, 0.06, COUNTS[c], centres});
        assert_as_defined(&(SinkerModel){SINKER_SMOOTH_BALLS, 1, 200, 0.1, COUNTS[c], centres});
        assert_as_defined(&(SinkerModel){SINKER_SMOOTH_BALLS, 1, 40, 0.01, COUNTS[c], centres});
        assert_as_defined(&(SinkerModel){SINKER_SMOOTH_BALLS, 1, 1e4, 0.02, COUNTS[c], centres});
    }
}

static void centres_may_coincide_and_lie_far_away(void **state)
{
    Vec3 centres[300];
    for (int c = 0; c < LENGTH(centres); c++)
        centres[c] = (Vec3){{c % 3 / 2.0, c % 50 ? 0.5 : 1e9, c % 2}};
    assert_as_defined(&(SinkerModel){SINKER_SHARP_BALLS, 1, 0, 0.4, LENGTH(centres), centres});
    assert_as_defined(&(SinkerModel){SINKER_SMOOTH_BALLS, 1, 50, 0.1, LENGTH(centres), centres});
}

static void constant_parts_are_found_among_many_sinkers(void **state)
{
    SCOPED Vec3 *centres = sinker_benchmark_centres(200);
    OWNED(function)
    Function *viscosity =
        sinker_viscosity(&(SinkerModel){SINKER_SHARP_BALLS, 4, 0, 0.1, 200, centres});
    for (int c = 0; c < 200; c++) {
        const Vec3 step = {{0.05, 0.05, 0.05}};
        const Vec3 box[2] = {vec3_step(centres[c], -1, step), vec3_step(centres[c], 1, step)};
        double value = 0;
        assert_true(function_is_constant(viscosity, box, 2, 0, &value));
        assert_near(value, 2, 0);
    }
    assert_in_range(count_constant_boxes(viscosity, 500), 100, 500);
}

UNIT_MAIN(cmocka_unit_test(every_centre_counts),
          cmocka_unit_test(centres_may_coincide_and_lie_far_away),
          cmocka_unit_test(constant_parts_are_found_among_many_sinkers))
