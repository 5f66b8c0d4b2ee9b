// Finding stiff bodies. For several ranks too.
#include "coefficient/bodies.h"
#include "formula/expression.h"
#include "meshgen/box.h"
#include "unit.h"

#include <stdio.h>

#define BALL(x, y, z, r) "((x-" #x ")^2+(y-" #y ")^2+(z-" #z ")^2<" #r "^2)"
#define CUBE(x, y, z) "(max(abs(x-" #x "),abs(y-" #y "),abs(z-" #z "))<0.125)"

// Returns the number of bodies, and the volume of all together.
static int count_bodies(const Mesh *mesh, const char *formula, double *volume)
{
    OWNED(function) Function *function = NULL;
    assert_ok(expression_parse(formula, &function));
    OWNED(tiers) Tiers *tiers = tiers_in_order(mesh, 3, 1);
    const Shards *shards = tiers_finest(tiers);
    OWNED(viscosity) Viscosity *viscosity = NULL;
    assert_ok(viscosity_sample(tiers, function, EVALUATION_ANALYTIC, NULL, &viscosity));
    OWNED(bodies) Bodies *bodies = NULL;
    assert_ok(bodies_find(viscosity, &bodies));
    assert_ok(element_values_check(bodies->labels));

    const ElementValues *labels = bodies->labels;
    double sum = 0;
    for (int slot = 0; slot < shards->count; slot++) {
        const Tetrahedron shard = shards_shape(shards, slot);
        for (int64_t leaf = labels->start[slot]; leaf < labels->start[slot + 1]; leaf++) {
            assert_in_range(labels->value[leaf], 0, bodies->count);
            if (labels->value[leaf] > 0)
                sum +=
                    ldexp(tetrahedron_volume(&shard), 3 * (labels->height[leaf] - labels->level));
        }
    }
    *volume = parallel_sum(sum);
    return bodies->count;
}

static void bodies_join_through_faces_but_not_edges_or_vertices(void **state)
{
    OWNED(mesh) Mesh *mesh = NULL;
    assert_ok(box_create((int[]){2, 2, 2}, (Vec3){{1, 1, 1}}, &mesh));
    double volume = 0;
    const char *const face = "1+1e6*(" CUBE(.375, .375, .375) "||" CUBE(.625, .375, .375) ")";
    const char *const edge = "1+1e6*(" CUBE(.375, .375, .375) "||" CUBE(.625, .625, .375) ")";
    const char *const vertex = "1+1e6*(" CUBE(.375, .375, .375) "||" CUBE(.625, .625, .625) ")";
    assert_int_equal(count_bodies(mesh, face, &volume), 1);
    assert_near(volume, 2.0 / 64, 1e-14);
    assert_int_equal(count_bodies(mesh, edge, &volume), 2);
    assert_int_equal(count_bodies(mesh, vertex, &volume), 2);
    assert_near(volume, 2.0 / 64, 1e-14);
}

static void a_body_is_one_across_macros_in_any_vertex_order(void **state)
{
    for (uint64_t seed = 1; seed <= 3; seed++) {
        OWNED(mesh) Mesh *mesh = random_mesh(3, seed);
        double volume = 0;
        // Harder towards the middle, so that the rim's elements are not loose splinters.
        assert_int_equal(count_bodies(mesh, "1+1e3*exp(-60*((x-.5)^2+(y-.5)^2+(z-.5)^2))", &volume),
                         1);
        assert_true(volume > 0.05 && volume < 0.5);
    }
}

static void no_threshold_is_global_and_no_unit_matters(void **state)
{
    OWNED(mesh) Mesh *mesh = NULL;
    assert_ok(box_create((int[]){2, 2, 2}, (Vec3){{1, 1, 1}}, &mesh));
    // The body in the upper layer is softer than the lower layer, which is itself a body.
    const char *const layers =
        "(z<0.5 ? 1e4 : 1) * (1+1e5*" CUBE(.25, .25, .25) ") * (1+300*" CUBE(.75, .75, .75) ")";
    const double units[] = {1, 1e21, 3.7e-9};
    for (int u = 0; u < LENGTH(units); u++) {
        char formula[512];
        snprintf(formula, sizeof formula, "%g*%s", units[u], layers);
        double volume = 0;
        assert_int_equal(count_bodies(mesh, formula, &volume), 3);
        assert_near(volume, 0.5 + 1.0 / 64, 1e-13);
    }
}

static void mild_variation_has_no_bodies(void **state)
{
    OWNED(mesh) Mesh *mesh = random_mesh(2, 4);
    double volume = 1;
    assert_int_equal(count_bodies(mesh, "7", &volume), 0);
    assert_int_equal(count_bodies(mesh, "1+10*" BALL(.5, .5, .5, .2), &volume), 0);
    assert_near(volume, 0, 0);
}

UNIT_MAIN(cmocka_unit_test(bodies_join_through_faces_but_not_edges_or_vertices),
          cmocka_unit_test(a_body_is_one_across_macros_in_any_vertex_order),
          cmocka_unit_test(no_threshold_is_global_and_no_unit_matters),
          cmocka_unit_test(mild_variation_has_no_bodies))
