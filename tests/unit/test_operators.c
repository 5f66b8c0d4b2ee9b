// The matrix-free operators against independently assembled ones. For several ranks too.
#include "operator/elliptic.h"
#include "operator/mass.h"
#include "scene.h"
#include "stokes/divergence.h"
#include "unit.h"

static Operator *agca_operator(const Scene *scene, const Galerkin *galerkin, int level,
                               int components, Precision precision)
{
    SCOPED_COEFFICIENTS Coefficients coefficients =
        coefficients_agca(scene->layouts[level], scene->local, galerkin, 1);
    return elliptic_create(scene->layouts[level], components, &coefficients, precision);
}

static Field product_with(Operator *op, const Reference *reference, const double *x)
{
    SCOPED_FIELD Field in =
        reference_field(reference, x, op->layout, op->components, op->precision);
    const Field out = operator_field(op);
    op->apply(op, in, out, NULL);
    field_make_consistent(out);
    return out;
}

static void check_elliptic(const Scene *scene, Precision precision, double tolerance)
{
    const Reference *reference = scene->references[scene->level];
    const ElementValues *values = scene->whole->values[scene->level];
    for (int components = 1; components <= 3; components += 2) {
        OWNED(linear_operator)
        Operator *op = agca_operator(scene, NULL, scene->level, components, precision);
        SCOPED double *x = reference_random(reference, components, 1);
        SCOPED double *product = reference_elliptic(reference, components, values, x);
        SCOPED_FIELD Field y = product_with(op, reference, x);
        assert_near(reference_error(reference, product, y), 0, tolerance);

        SCOPED double *diagonal = reference_diagonal(reference, components, values);
        op->diagonal(op, y);
        field_make_consistent(y);
        assert_near(reference_error(reference, diagonal, y), 0, tolerance);

        // A smoothing step, with x as the old y and as the right-hand side too.
        SCOPED_FIELD Field in = reference_field(reference, x, op->layout, components, precision);
        SCOPED_FIELD Field rhs = field_like(in), out = field_like(in);
        array_invert(y.array);
        array_assign(out.array, -1, in.array);
        array_assign(rhs.array, 1, in.array);
        field_keep_owners(rhs);
        op->apply(op, in, out, &(Update){rhs, y, 1.5, 0.25, 0.7});
        for (int i = 0; i < components * reference->node_count; i++)
            product[i] = 1.25 * x[i] + 0.7 * (x[i] - product[i]) / diagonal[i];
        assert_near(reference_error(reference, product, out), 0, tolerance);
    }
}

static void viscous_and_laplace_operators_equal_assembled_ones(void **state)
{
    for_all_kernels(check_elliptic);
}

static void check_divergence(const Scene *scene, Precision precision, double tolerance)
{
    const int l = scene->level;
    const Reference *fine = scene->references[l], *coarse = scene->references[l - 1];
    OWNED(divergence) Divergence *b = divergence_create(scene->layouts[l], scene->layouts[l - 1]);
    SCOPED double *u = reference_random(fine, 3, 2), *p = reference_random(coarse, 1, 3);
    SCOPED_FIELD Field velocity = reference_field(fine, u, scene->layouts[l], 3, precision);
    SCOPED_FIELD Field pressure = reference_field(coarse, p, scene->layouts[l - 1], 1, precision);

    SCOPED_FIELD Field q = field_like(pressure), force = field_like(velocity);
    divergence_apply(b, velocity, q);
    field_make_consistent(q);
    SCOPED double *divergence = reference_divergence(fine, coarse, false, u);
    assert_near(reference_error(coarse, divergence, q), 0, tolerance);

    divergence_apply_transpose(b, -2, pressure, (Field){0}, (Field){0}, force);
    divergence_apply_transpose(b, 3, pressure, force, velocity, force);
    SCOPED double *gradient = reference_divergence(fine, coarse, true, p);
    for (int i = 0; i < 3 * fine->node_count; i++)
        gradient[i] *= u[i];
    assert_near(reference_error(fine, gradient, force), 0, tolerance);
}

static void divergence_and_gradient_equal_assembled_ones(void **state)
{
    for_all_kernels(check_divergence);
}

static void columns_and_masses_equal_assembled_ones(void **state)
{
    for (int cells = CURVED_SHELL; cells <= 2; cells += 2) {
        OWNED(scene) Scene *scene = scene_create(cells, 3, 1, 17);
        const Reference *fine = scene->references[3], *coarse = scene->references[2];
        const Layout *layout = scene->layouts[3];
        OWNED(divergence) Divergence *b = divergence_create(layout, scene->layouts[2]);
        SCOPED double *values = reference_random(coarse, 1, 3);
        SCOPED_FIELD Field pressure =
            reference_field(coarse, values, scene->layouts[2], 1, PRECISION_DOUBLE);
        SCOPED_FIELD Field force = field_create(layout, 3, PRECISION_DOUBLE),
                           mass = mass_lumped(layout);
        FOR_EACH_NODE (layout, patch, p) {
            int copies[DIVERGENCE_COLUMN];
            Vec3 entries[DIVERGENCE_COLUMN];
            for (int m = divergence_column(b, patch, p, copies, entries); m-- > 0;)
                field_add3(force, layout_copy(layout, patch, p),
                           vec3_scale(field_get(pressure, copies[m], 0), entries[m]));
        }
        field_make_consistent(force);
        SCOPED double *gradient = reference_divergence(fine, coarse, true, values);
        assert_near(reference_error(fine, gradient, force), 0, 1e-12);

        SCOPED double *quarters = NEW(double, fine->node_count);
        for (int k = 0; k < 4 * fine->element_count; k++)
            quarters[fine->nodes[k / 4][k % 4]] += tetrahedron_volume(&fine->shapes[k / 4]) / 4;
        field_make_consistent(mass);
        assert_near(reference_error(fine, quarters, mass), 0, 1e-12);
    }
}

static void check_symmetry(const Scene *scene, Precision precision, double tolerance)
{
    const Reference *reference = scene->references[scene->level];
    OWNED(linear_operator) Operator *op = agca_operator(scene, NULL, scene->level, 3, precision);
    SCOPED double *x = reference_random(reference, 3, 4), *y = reference_random(reference, 3, 5);
    SCOPED_FIELD Field u = reference_field(reference, x, op->layout, 3, precision);
    SCOPED_FIELD Field v = reference_field(reference, y, op->layout, 3, precision);
    SCOPED_FIELD Field au = field_like(u), av = field_like(u);
    op->apply(op, u, au, NULL);
    op->apply(op, v, av, NULL);
    const double energy = field_dot(u, au), size = array_norm(au.array);
    assert_true(energy > 0);
    assert_near(field_dot(v, au), field_dot(u, av), tolerance * energy);

    FOR_EACH_NODE (op->layout, patch, p) {
        const Vec3 spin =
            vec3_cross((Vec3){{0.3, -0.2, 0.5}}, layout_position(op->layout, patch, p));
        field_set3(u, layout_copy(op->layout, patch, p), vec3_add(spin, (Vec3){{0.1, 0.2, -0.3}}));
    }
    op->apply(op, u, au, NULL);
    assert_near(array_norm(au.array), 0, tolerance * size);
}

static void viscous_operator_is_symmetric_and_blind_to_rigid_motions(void **state)
{
    for_all_kernels(check_symmetry);
}

// P^T ... P^T A P ... P x, from level `l`.
static double *triple_product(const Scene *scene, int l, const double *x)
{
    if (l == scene->level)
        return reference_elliptic(scene->references[l], 3, scene->whole->values[l], x);
    const Reference *fine = scene->references[l + 1], *coarse = scene->references[l];
    SCOPED double *interpolated = reference_transfer(fine, coarse, 3, false, x);
    SCOPED double *product = triple_product(scene, l + 1, interpolated);
    return reference_transfer(fine, coarse, 3, true, product);
}

static void galerkin_operators_equal_the_triple_product(void **state)
{
    for (int trial = 0; trial < 3; trial++) {
        const int depth = trial % 2, curved = trial == 2;
        OWNED(scene) Scene *scene = scene_create(curved ? CURVED_SHELL : 2, 3, depth, 21 + depth);
        for (Storage storage = curved ? STORAGE_FULL : 0; storage < STORAGE_COUNT; storage++) {
            OWNED(galerkin) Galerkin *galerkin = scene_galerkin(scene, 1, storage);
            for (int l = depth; l < scene->level; l++) {
                OWNED(linear_operator)
                Operator *op = agca_operator(scene, galerkin, l, 3, PRECISION_DOUBLE);
                SCOPED double *x = reference_random(scene->references[l], 3, 6);
                SCOPED double *expected = triple_product(scene, l, x);
                SCOPED_FIELD Field y = product_with(op, scene->references[l], x);
                assert_near(reference_error(scene->references[l], expected, y), 0, 1e-12);
            }
        }
    }
}

// The energy of a rotation on level 2 of a shell, with these coarse operators.
static double energy_of_rotation(const Scene *scene, Storage storage)
{
    OWNED(galerkin) Galerkin *galerkin = scene_galerkin(scene, 1, storage);
    OWNED(linear_operator) Operator *op = agca_operator(scene, galerkin, 2, 3, PRECISION_DOUBLE);
    SCOPED_FIELD Field u = operator_field(op), force = operator_field(op);
    FOR_EACH_NODE (op->layout, patch, p)
        field_set3(u, layout_copy(op->layout, patch, p),
                   vec3_cross((Vec3){{0.3, -0.2, 0.5}}, layout_position(op->layout, patch, p)));
    op->apply(op, u, force, NULL);
    return field_dot(u, force);
}

static void coarse_curved_elements_resist_rotation_about_as_galerkins_do(void **state)
{
    OWNED(scene) Scene *scene = scene_create(CURVED_SHELL, 3, 0, 23);
    const double ratio =
        energy_of_rotation(scene, STORAGE_COMPACT) / energy_of_rotation(scene, STORAGE_FULL);
    assert_near(log(ratio), 0, log(2));
}

static void compact_storage_equals_full_storage_beside_direct_macros(void **state)
{
    OWNED(scene) Scene *scene = scene_create(2, 3, 1, 31);
    SCOPED double *x = reference_random(scene->references[2], 3, 7);
    SCOPED_FIELD Field in =
        reference_field(scene->references[2], x, scene->layouts[2], 3, PRECISION_DOUBLE);
    Field results[STORAGE_COUNT];
    for (Storage storage = 0; storage < STORAGE_COUNT; storage++) {
        OWNED(galerkin) Galerkin *galerkin = scene_galerkin(scene, 3, storage);
        OWNED(linear_operator)
        Operator *op = agca_operator(scene, galerkin, 2, 3, PRECISION_DOUBLE);
        SCOPED_FIELD Field diagonal = operator_field(op);
        op->diagonal(op, diagonal);
        results[storage] = operator_field(op);
        op->apply(op, in, results[storage], &(Update){.rhs = diagonal});
    }
    array_update(results[0].array, 1, -1, results[1].array);
    assert_near(array_norm(results[0].array), 0, 1e-13 * array_norm(results[1].array));
    field_destroy(&results[0]);
    field_destroy(&results[1]);
}

UNIT_MAIN(cmocka_unit_test(viscous_and_laplace_operators_equal_assembled_ones),
          cmocka_unit_test(divergence_and_gradient_equal_assembled_ones),
          cmocka_unit_test(viscous_operator_is_symmetric_and_blind_to_rigid_motions),
          cmocka_unit_test(columns_and_masses_equal_assembled_ones),
          cmocka_unit_test(coarse_curved_elements_resist_rotation_about_as_galerkins_do),
          cmocka_unit_test(galerkin_operators_equal_the_triple_product),
          cmocka_unit_test(compact_storage_equals_full_storage_beside_direct_macros))
