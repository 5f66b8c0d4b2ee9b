// The band, its Schwarz solver and the bodies' motions, each against the matrix-free operator that
// it inverts. For several ranks too.
#include "algebra/schwarz.h"
#include "deflation/deflation.h"
#include "multigrid/smoother.h"
#include "scene.h"
#include "solver/band.h"
#include "stokes/weighted_laplacian.h"
#include "unit.h"

typedef struct {
    Scene *scene;
    Boundary *boundary;
    Bodies bodies;
    Problem problem;
    Stokes *stokes;
} Setting;

static void start(Setting *s, int cells, int depth, BoundaryKind kind)
{
    static const Force none;
    s->scene = scene_create(cells, 3, depth, 61);
    assert_ok(boundary_create(s->scene->mesh,
                              &(BoundaryCondition){.tag = ALL_BOUNDARIES, .kind = kind}, 1,
                              &s->boundary));
    s->problem = (Problem){s->scene->hierarchy, s->scene->local, NULL, &s->bodies, 1,
                           s->boundary,         .force = &none};
    assert_ok(stokes_create(&s->problem, &s->stokes));
}

static void finish(Setting *s)
{
    stokes_destroy(s->stokes);
    element_values_destroy(s->bodies.labels);
    boundary_destroy(s->boundary);
    scene_destroy(s->scene);
}

// An exact inverse on a subspace, times the operator, is a projection. Returns the energy that a
// second pass changes, as a share of the first one's result.
static double projection_error(Inverse *inverse, Operator *op, const Constraints *constraints)
{
    SCOPED_FIELD Field force = operator_field(op), once = operator_field(op),
                       twice = operator_field(op);
    op->diagonal(op, twice);
    array_randomise(once.array, twice.array);
    field_make_consistent(once);
    for (int pass = 0; pass < 2; pass++) {
        op->apply(op, once, force, NULL);
        constraints_apply_slip(constraints, force);
        inverse->apply(inverse, force, pass == 0 ? once : twice);
    }
    const double energy = field_dot(once, force);
    assert_true(energy > 0);
    array_update(twice.array, 1, -1, once.array);
    op->apply(op, twice, force, NULL);
    return field_dot(twice, force) / energy;
}

// With open walls nothing is pinned.
static void the_band_inverts_z_on_its_nodes(void **state)
{
    for (int trial = 0; trial < 3; trial++) {
        __attribute__((cleanup(finish))) Setting s = {0};
        start(&s, trial == 2 ? CURVED_SHELL : 2, trial % 2, BOUNDARY_OPEN);
        Smoother smoother = smoother_create(s.stokes->viscous, s.stokes->constraints, trial == 1);
        SCOPED_FIELD Field weight = smoother.scaling, work = operator_field(s.stokes->viscous);
        OWNED(constraints)
        Constraints *open = constraints_create_for_pressure(s.stokes->pressure, s.boundary);
        OWNED(linear_operator)
        Operator *z = weighted_laplacian_create(s.stokes, open, weight, work);
        BandSize size;
        assert_null(band_create(s.stokes, weight, 1e3, &size));
        OWNED(inverse) Inverse *band = band_create(s.stokes, weight, 1e9, &size);
        assert_in_range(size.nodes, 1, s.stokes->pressure->global_node_count - 1);
        assert_near(projection_error(band, z, NULL), 0, 1e-18);
    }
}

// Every fifth macro is a body, so some touch each other and some the walls.
static void the_bodies_energy_is_that_of_their_fading_motions(void **state)
{
    for (int trial = 0; trial < 3; trial++) {
        __attribute__((cleanup(finish))) Setting s = {0};
        start(&s, trial == 2 ? CURVED_SHELL : 2, trial % 2,
              trial == 0 ? BOUNDARY_VELOCITY : BOUNDARY_FREE_SLIP);
        const Shards *shards = s.scene->domain->shards;
        const int level = 3 - shards->depth;
        s.bodies = (Bodies){(s.scene->mesh->macro_count + 4) / 5,
                            element_values_create(level, shards->count, 0)};
        for (int slot = 0; slot < shards->count; slot++) {
            const int macro = shards_macro(shards, slot), body = macro % 5 == 0 ? 1 + macro / 5 : 0;
            element_values_append(s.bodies.labels, body, level);
            element_values_close_slot(s.bodies.labels);
        }
        OWNED(inverse) Inverse *deflation = NULL;
        assert_ok(deflation_create(&s.problem, s.stokes, 1, &deflation));
        assert_near(projection_error(deflation, s.stokes->viscous, s.stokes->constraints), 0,
                    1e-11);
    }
}

// The matrix (-1, 2.5, -1), whose entries the ranks give in turn, and the solution sin(row).
static double schwarz_error(int rows_per_piece, int *piece_count)
{
    enum { SIZE = 1000 };
    SCOPED SparseMatrix matrix = {0};
    for (int row = parallel_rank(); row < SIZE; row += parallel_size()) {
        sparse_add(&matrix, row, row, 2.5);
        sparse_add(&matrix, row, MAX(row - 1, 0), row > 0 ? -1 : 0);
    }
    Schwarz *schwarz = NULL;
    assert_ok(schwarz_create(SIZE, &matrix, (SchwarzBudget){rows_per_piece, {1e9, 1e9}}, &schwarz));
    double x[SIZE], error = 0;
    for (int row = 0; row < SIZE; row++)
        if (schwarz_address(schwarz, row).rank == parallel_rank())
            x[schwarz_address(schwarz, row).index] =
                2.5 * sin(row) - (row > 0) * sin(row - 1) - (row < SIZE - 1) * sin(row + 1);
    schwarz_solve(schwarz, x);
    for (int row = 0; row < SIZE; row++)
        if (schwarz_address(schwarz, row).rank == parallel_rank())
            error += pow(x[schwarz_address(schwarz, row).index] - sin(row), 2);
    *piece_count = schwarz_piece_count(schwarz);
    schwarz_destroy(schwarz);
    return sqrt(parallel_sum(error) / SIZE);
}

static void schwarz_is_exact_in_one_piece_and_close_in_several(void **state)
{
    int pieces = 0;
    assert_near(schwarz_error(1000, &pieces), 0, 1e-13);
    assert_int_equal(pieces, 1);
    assert_near(schwarz_error(500, &pieces), 0, 0.02);
    assert_int_equal(pieces, 2);
    assert_near(schwarz_error(150, &pieces), 0, 0.03);
    assert_int_equal(pieces, 7);
}

UNIT_MAIN(cmocka_unit_test(the_band_inverts_z_on_its_nodes),
          cmocka_unit_test(the_bodies_energy_is_that_of_their_fading_motions),
          cmocka_unit_test(schwarz_is_exact_in_one_piece_and_close_in_several))
