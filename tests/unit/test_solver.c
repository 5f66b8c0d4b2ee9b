// FGMRES, the smoother and the assembled inverses, each on its own. For several ranks too.
#include "algebra/fgmres.h"
#include "multigrid/assembled.h"
#include "multigrid/smoother.h"
#include "operator/elliptic.h"
#include "scene.h"
#include "stokes/stokes.h"
#include "unit.h"

enum { SIZE = 8 * LANES };

static double entry(Array x, int i)
{
    return real_load(x.data, x.precision, i);
}

// Each rank has a copy of one bidiagonal system.
static void apply_bidiagonal(void *context, Array x, Array y)
{
    for (int i = 0; i < SIZE; i++)
        real_store(y.data, y.precision, i, (2 + i) * entry(x, i) + (i > 0 ? entry(x, i - 1) : 0));
}

// A different scaling each time, as only a flexible method can bear.
static void precondition_erratically(void *context, Array residual, Array direction)
{
    for (int i = 0; i < SIZE; i++)
        real_store(direction.data, direction.precision, i,
                   entry(residual, i) * (1 + 0.5 * random_uniform(context)) / (2 + i));
}

static double unit_reference(void *context, Array x, Array work)
{
    return 1;
}

static void pack_as_it_is(void *context, Array whole, Array packed)
{
    memmove(packed.data, whole.data, SIZE * precision_size(whole.precision));
}

static void unpack_as_it_is(void *context, Array packed, Array whole, bool as_residual)
{
    pack_as_it_is(context, packed, whole);
}

static KrylovResult solve_bidiagonal(KrylovOptions options, double *error)
{
    Array exact = array_create(SIZE / LANES, PRECISION_DOUBLE),
          x = array_create(exact.length, PRECISION_DOUBLE);
    Array rhs = array_create(exact.length, PRECISION_DOUBLE);
    uint64_t seed = 1;
    for (int i = 0; i < SIZE; i++)
        ((double *)exact.data)[i] = random_uniform(&seed);
    apply_bidiagonal(NULL, exact, rhs);
    const LinearSystem system = {&seed,
                                 rhs,
                                 apply_bidiagonal,
                                 precondition_erratically,
                                 unit_reference,
                                 rhs.length,
                                 pack_as_it_is,
                                 unpack_as_it_is,
                                 NULL};
    KrylovResult result = {0};
    fgmres_solve(&system, &options, &(KrylovMonitor){0}, x, &result);
    array_update(x, 1, -1, exact);
    *error = array_norm(x);
    array_destroy(&exact);
    array_destroy(&x);
    array_destroy(&rhs);
    return result;
}

static void fgmres_converges_with_restarts_and_a_changing_preconditioner(void **state)
{
    for (int trial = 0; trial < 6; trial++) {
        double error = 1;
        SCOPED KrylovResult result = solve_bidiagonal(
            (KrylovOptions){1e-9, 100, trial < 3 ? 3 : 50, trial % 3 == 2, trial % 3 > 0, 0, 0},
            &error);
        assert_int_equal(result.end, KRYLOV_CONVERGED);
        assert_int_equal(result.history.count, result.iterations + 1);
        assert_near(error, 0, 1e-9);
    }
}

// A restart would forget the subspace, and take longer than full GMRES in double does.
static void single_precision_reaches_double_accuracy_in_as_many_iterations(void **state)
{
    double error = 0;
    SCOPED KrylovResult wide = solve_bidiagonal(
        (KrylovOptions){1e-13, 100, 100, PRECISION_DOUBLE, PRECISION_DOUBLE, 0, 0}, &error);
    SCOPED KrylovResult narrow = solve_bidiagonal(
        (KrylovOptions){1e-13, 100, 100, PRECISION_SINGLE, PRECISION_SINGLE, 0, 0}, &error);
    assert_int_equal(narrow.end, KRYLOV_CONVERGED);
    assert_near(error, 0, 1e-13);
    assert_near(narrow.iterations, wide.iterations, 1);
}

static void fgmres_tells_why_it_gave_up(void **state)
{
    double error = 0;
    SCOPED KrylovResult capped = solve_bidiagonal(
        (KrylovOptions){1e-9, 4, 3, PRECISION_DOUBLE, PRECISION_SINGLE, 0, 0}, &error);
    assert_int_equal(capped.end, KRYLOV_OUT_OF_ITERATIONS);
    assert_int_equal(capped.iterations, 4);
    assert_true(capped.residual > error && error > 1e-6);
}

// With all walls open the rigid motions are free; with free-slip they are held obliquely.
static void check_inverse(BoundaryKind kind, const AssembledOptions *options)
{
    OWNED(scene) Scene *scene = scene_create(2, 1, 0, 41);
    const Layout *layout = scene->layouts[1];
    OWNED(boundary) Boundary *boundary = NULL;
    assert_ok(boundary_create(
        scene->mesh, &(BoundaryCondition){.tag = ALL_BOUNDARIES, .kind = kind}, 1, &boundary));
    OWNED(constraints) Constraints *constraints = constraints_create(layout, boundary);
    OWNED(null_space) NullSpace *rigid = NULL;
    OWNED(null_space) NullSpace *pressure = NULL;
    assert_ok(null_spaces_create(boundary, &rigid, &pressure));
    assert_int_equal(rigid->modes.count, kind == BOUNDARY_OPEN ? 6 : 0);
    assert_int_equal(pressure->modes.count, kind == BOUNDARY_OPEN ? 0 : 1);

    SCOPED_COEFFICIENTS Coefficients coefficients =
        coefficients_agca(layout, scene->local, NULL, 1);
    OWNED(linear_operator)
    Operator *op = elliptic_create(layout, 3, &coefficients, PRECISION_DOUBLE);
    OWNED(inverse) Inverse *inverse = NULL;
    assert_ok(
        assembled_elliptic_create(layout, 3, &coefficients, constraints, rigid, options, &inverse));
    SCOPED double *values = reference_random(scene->references[1], 3, 42);
    SCOPED_FIELD Field exact =
        reference_field(scene->references[1], values, layout, 3, PRECISION_DOUBLE);
    SCOPED_FIELD Field rhs = field_like(exact), x = field_like(exact);
    constraints_apply(constraints, exact);
    op->apply(op, exact, rhs, NULL);
    const double energy = field_dot(exact, rhs);
    inverse->apply(inverse, rhs, x);
    array_update(x.array, 1, -1, exact.array);
    op->apply(op, x, rhs, NULL);
    assert_near(field_dot(x, rhs), 0, 1e-13 * energy);
}

static void assembled_inverses_invert_the_matrix_free_operator(void **state)
{
    InnerCounts counts = {0};
    for (BoundaryKind kind = BOUNDARY_VELOCITY; kind <= BOUNDARY_OPEN; kind++) {
        check_inverse(kind, &(AssembledOptions){.direct = true});
        check_inverse(kind, &(AssembledOptions){false, ALGEBRAIC_SOR, 1e-10, &counts});
        check_inverse(kind, &(AssembledOptions){false, ALGEBRAIC_AMG, 1e-10, &counts});
    }
    assert_int_equal(parallel_max((double)counts.solves), 6);
    assert_int_equal(parallel_max((double)counts.shortfalls), 0);
}

static void an_inner_solve_that_reaches_its_cap_is_counted(void **state)
{
    InnerCounts counts = {0};
    check_inverse(BOUNDARY_FREE_SLIP, &(AssembledOptions){false, ALGEBRAIC_SOR, 1e-300, &counts});
    assert_int_equal(parallel_max((double)counts.shortfalls), 1);
}

static void the_smoother_bounds_the_spectrum_closely(void **state)
{
    for (uint64_t seed = 51; seed < 54; seed++) {
        OWNED(scene) Scene *scene = scene_create(2, 3, 0, seed);
        SCOPED_COEFFICIENTS Coefficients coefficients =
            coefficients_agca(scene->layouts[3], scene->local, NULL, 1);
        OWNED(linear_operator)
        Operator *op = elliptic_create(scene->layouts[3], 3, &coefficients, PRECISION_DOUBLE);
        Smoother smoother = smoother_create(op, NULL, false);
        SCOPED_FIELD Field x = operator_field(op), y = operator_field(op);
        array_randomise(y.array, smoother.scaling.array);
        double largest = 0;
        for (int power = 0; power < 200; power++) {
            field_weigh(x, 1, smoother.scaling, y);
            const double before = field_dot(x, y);
            op->apply(op, x, y, NULL);
            largest = field_dot(x, y) / before;
        }
        assert_true(smoother.top > largest && smoother.top < 1.25 * largest);
        smoother_destroy(&smoother);
    }
}

UNIT_MAIN(cmocka_unit_test(fgmres_converges_with_restarts_and_a_changing_preconditioner),
          cmocka_unit_test(single_precision_reaches_double_accuracy_in_as_many_iterations),
          cmocka_unit_test(fgmres_tells_why_it_gave_up),
          cmocka_unit_test(assembled_inverses_invert_the_matrix_free_operator),
          cmocka_unit_test(an_inner_solve_that_reaches_its_cap_is_counted),
          cmocka_unit_test(the_smoother_bounds_the_spectrum_closely))
