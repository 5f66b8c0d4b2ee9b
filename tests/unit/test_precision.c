// The precision that a mesh's coordinates show, against the rounding that they really underwent.
#include "unit.h"

#include "mesh/precision.h"
#include "meshgen/box.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct {
    const char *format;
    bool single;         // whether it was a float before it was printed
    double size, offset; // of the box
} Saving;

static double saved(const Saving *saving, double value)
{
    char text[64];
#pragma GCC diagnostic ignored "-Wformat-nonliteral"
    snprintf(text, sizeof text, saving->format, saving->single ? (float)value : value);
    return strtod(text, NULL);
}

static void the_precision_bounds_the_rounding_and_is_near_it(void **state)
{
    static const Saving SAVINGS[] = {
        {"%.6g", false, 1, 0},      {"%.7g", false, 1e-6, 0}, {"%.5g", false, 1, 0},
        {"%.6e", false, 1e25, 0},   {"%.4f", false, 1, 0},    {"%.6f", false, 3, 0},
        {"%.2f", false, 1e4, 4e6},  {"%.0f", false, 1e5, 0},  {"%.6g", false, 2e4, 5e5},
        {"%.10g", false, 1e3, 4e6}, {"%.17g", true, 1, 0},    {"%.9g", true, 1e4, 4e6},
        {"%.8g", true, 660e3, 0}};
    for (const Saving *s = SAVINGS; s < SAVINGS + LENGTH(SAVINGS); s++) {
        OWNED(mesh) Mesh *mesh = NULL;
        assert_ok(box_create((int[]){3, 3, 3}, (Vec3){{s->size, s->size, s->size}}, &mesh));
        double largest = 0;
        SCOPED Vec3 *errors = NEW(Vec3, mesh->vertex_count);
        for (int v = 0; v < mesh->vertex_count; v++) {
            double *at = mesh->vertices[v].c;
            const Vec3 exact = {{s->offset + cos(0.4) * at[0] - sin(0.4) * at[2], at[1],
                                 sin(0.4) * at[0] + cos(0.4) * at[2]}};
            for (int c = 0; c < 3; c++)
                at[c] = saved(s, exact.c[c]);
            errors[v] = vec3_sub(mesh->vertices[v], exact);
            largest = fmax(largest, vec3_norm(errors[v]));
        }
        assert_ok(mesh_connect(mesh));
        assert_true(mesh_is_rounded(mesh));
        for (int v = 0; v < mesh->vertex_count; v++)
            for (int c = 0; c < 3; c++)
                assert_true(fabs(errors[v].c[c]) <= 1.001 * mesh->rounding.c[c]);
        assert_true(mesh->precision < 10 * largest);
    }
}

static void round_numbers_and_full_digits_are_exact(void **state)
{
    static const Vec3 SIZES[] = {{{1, 1, 1}}, {{3e6, 1.5e6, 660e3}}, {{M_PI, 1e3, 6371}}};
    for (int s = 0; s < LENGTH(SIZES); s++)
        for (int cells = 1; cells <= 64; cells *= 4) {
            OWNED(mesh) Mesh *mesh = NULL;
            assert_ok(box_create((int[]){cells, cells, 1}, SIZES[s], &mesh));
            assert_false(mesh_is_rounded(mesh));
            assert_true(mesh->precision > 0);
        }
}

UNIT_MAIN(cmocka_unit_test(the_precision_bounds_the_rounding_and_is_near_it),
          cmocka_unit_test(round_numbers_and_full_digits_are_exact))
