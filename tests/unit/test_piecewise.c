// The fit that carries the hydrostatic background, against functions with known integrals.
#include "unit.h"

#include "background/piecewise.h"

static const double JUMP = 0.3141592653589793, KINK = 0.7182818284590452;

static double rugged(double x)
{
    return exp(3 * x) + 5 * (x > JUMP) + 2 * fabs(x - KINK);
}

static double rugged_integral(double x)
{
    return (exp(3 * x) - 1) / 3 + 5 * fmax(x - JUMP, 0) + (x - KINK) * fabs(x - KINK) + KINK * KINK;
}

static double layers(double x)
{
    return x > KINK ? 0 : x > JUMP ? 2700 : 3300;
}

static double noise(double x)
{
    return sin(1e15 * x);
}

typedef struct {
    double (*at)(double);
} Subject;

static void sample(const void *context, int count, const int *which, const double *x,
                   double *values)
{
    for (int i = 0; i < count; i++)
        values[i] = ((const Subject *)context)->at(x[i]);
}

static Piecewise fit(double (*function)(double))
{
    Piecewise f = {.resolution = 1e-13};
    piecewise_extend(&f, 1, (Range){0, 0.5}, sample, &(Subject){function}, 0);
    piecewise_extend(&f, 1, (Range){0.5, 1}, sample, &(Subject){function}, 0);
    return f;
}

static void assert_follows(const Piecewise *f, double x)
{
    assert_near(piece_value(piecewise_find(f, x, NULL), x), rugged(x), 1e-10 * rugged(x));
    assert_near(piecewise_integral(f, x), rugged_integral(x), 1e-10);
}

static void jumps_and_kinks_are_followed(void **state)
{
    Piecewise f = fit(rugged);
    uint64_t seed = 7;
    for (int trial = 0; trial < 1000; trial++)
        assert_follows(&f, random_uniform(&seed));
    for (int digits = 1; digits <= 12; digits++)
        for (int side = -1; side <= 1; side += 2) {
            assert_follows(&f, JUMP + side * pow(10, -digits));
            assert_follows(&f, KINK + side * pow(10, -digits));
        }
    assert_true(piecewise_at_seam(&f, piecewise_find(&f, JUMP, NULL), JUMP));
    assert_near(piecewise_integral(&f, 1.5), rugged_integral(1) + 0.5 * rugged(1), 1e-9);
    piecewise_release(&f);
}

static void a_layer_is_one_piece(void **state)
{
    Piecewise f = fit(layers);
    assert_int_equal(f.pieces.count, 3);
    assert_near(piecewise_integral(&f, 1), 3300 * JUMP + 2700 * (KINK - JUMP), 1e-9);
    piecewise_release(&f);
}

static void noise_takes_bounded_work(void **state)
{
    Piecewise f = fit(noise);
    assert_in_range(f.pieces.count, 1, 5000);
    assert_near(piecewise_integral(&f, 1), 0, 1);
    piecewise_release(&f);
}

UNIT_MAIN(cmocka_unit_test(jumps_and_kinks_are_followed), cmocka_unit_test(a_layer_is_one_piece),
          cmocka_unit_test(noise_takes_bounded_work))
