#include "solver/z_solver.h"

#include "base/timer.h"
#include "operator/elliptic.h"
#include "operator/weighted_laplacian.h"
#include "solver/cg.h"
#include "solver/multigrid.h"

// The test comes once the outer iteration has brought out what the cycle misses, and then ever less
// often. The cycle fails if CG around it needs more than a few steps to gain one digit.
enum { FIRST_TEST = 20, TEST_STEPS = 3, MAX_CG_STEPS = 100 };
static const double TEST_TOLERANCE = 0.1, CG_TOLERANCE = 0.03;

// Beside an open boundary the Laplacian is further from Z, and CG wants a cycle that it can trust.
static const Polynomial ON_Z = {1, 4}, ON_Z_THOROUGHLY = {2, 10};

typedef struct {
    Inverse inverse;
    const Stokes *stokes;
    Field weight;
    Polynomial on_laplacian;
    InnerReport *report;
    Constraints *constraints[MAX_LEVEL]; // of the Laplacian
    Operator *z;
    Inverse *cycle;
    int64_t solves, next_test; // there are no more tests once `in_cg` is set
    bool in_cg, may_assemble;
} Geometric;

// Smooths on Z, then on the Laplacian down to the level `bottom`, which `options` solve. The
// Laplacian's coarse coefficients are Galerkin's.
static Status create_cycle(const Geometric *self, Polynomial on_z, int bottom,
                           const AssembledOptions *options, Inverse **cycle)
{
    const Stokes *stokes = self->stokes;
    const int top = stokes->pressure->level;
    MultigridLevel levels[MAX_LEVEL + 1] = {{self->z, NULL, on_z, on_z}};
    SCOPED_COEFFICIENTS Coefficients coefficients = {
        .values = weighted_laplacian_coefficient(stokes, self->weight), .scale = 1};
    for (int l = top; l > bottom; l--) {
        levels[1 + top - l] = (MultigridLevel){
            elliptic_create(stokes->layouts[l], 1, &coefficients, self->z->precision),
            self->constraints[l], self->on_laplacian, self->on_laplacian};
        OWNED(element_values) ElementValues *finer = coefficients.values;
        coefficients.values = element_values_coarsen(finer, NULL);
    }
    Inverse *coarsest = NULL;
    const Status status = assembled_elliptic_create(stokes->layouts[bottom], 1, &coefficients,
                                                    self->constraints[bottom],
                                                    stokes->pressure_modes, options, &coarsest);
    *cycle = multigrid_create(levels, 1 + top - bottom, stokes->layouts[bottom], coarsest,
                              "Z solves", "Z solves");
    return status;
}

// If there is no room for AMG, or HYPRE cannot take the matrix, CG goes around the old cycle.
static void turn_to_cg(Geometric *self)
{
    TIMED("set-up: Schur complement");
    const AssembledOptions options = {false, ALGEBRAIC_AMG, 0, &self->report->z_coarsest};
    OWNED(inverse) Inverse *cycle = NULL;
    if (self->may_assemble && create_cycle(self, ON_Z_THOROUGHLY, self->stokes->pressure->level,
                                           &options, &cycle) == STATUS_OK) {
        inverse_destroy(self->cycle);
        self->cycle = TAKE(cycle);
    }
    self->in_cg = true;
}

static void apply(Inverse *inverse, Field rhs, Field x)
{
    Geometric *self = (Geometric *)inverse;
    if (!self->in_cg && ++self->solves == self->next_test) {
        self->next_test += MAX(FIRST_TEST, self->solves / 2);
        InnerCounts test = {0};
        cg_solve(self->z, self->cycle, TEST_TOLERANCE, TEST_STEPS, rhs, x, &test);
        if (test.shortfalls > 0)
            turn_to_cg(self);
    }
    if (self->in_cg)
        cg_solve(self->z, self->cycle, CG_TOLERANCE, MAX_CG_STEPS, rhs, x, &self->report->z);
    else
        self->cycle->apply(self->cycle, rhs, x);
}

static void release(Inverse *inverse)
{
    Geometric *self = (Geometric *)inverse;
    inverse_destroy(self->cycle);
    linear_operator_destroy(self->z);
    for (int l = 0; l < MAX_LEVEL; l++)
        constraints_destroy(self->constraints[l]);
}

static Status create_algebraic(const Stokes *stokes, Field weight, const Settings *settings,
                               InnerReport *report, Inverse **inverse)
{
    SCOPED_FIELD Field diagonal = field_create(stokes->pressure, 1, weight.array.precision);
    divergence_diagonal(stokes->divergence, weight, false, diagonal);
    field_make_consistent(diagonal);
    SCOPED_FIELD Field pins = null_space_pins(stokes->pressure_modes, diagonal);
    const AssembledOptions options = {
        false, settings->z_method == Z_AMG ? ALGEBRAIC_AMG : ALGEBRAIC_AGGRESSIVE_AMG,
        settings->z_tolerance, &report->z};
    return assembled_z_create(stokes->divergence, weight, stokes->constraints, pins, &options,
                              inverse);
}

Status z_solver_create(const Stokes *stokes, Field weight, Field work, const Settings *settings,
                       InnerReport *report, Inverse **inverse)
{
    if (settings->z_method != Z_GEOMETRIC)
        return create_algebraic(stokes, weight, settings, report, inverse);
    Geometric *self = NEW(Geometric, 1);
    *self = (Geometric){.inverse = {apply, release},
                        .stokes = stokes,
                        .weight = weight,
                        .on_laplacian = settings->on_laplacian,
                        .report = report,
                        .may_assemble = settings->z_may_assemble,
                        .next_test = FIRST_TEST};
    *inverse = &self->inverse;
    for (int l = settings->coarsest_level; l <= stokes->pressure->level; l++)
        self->constraints[l] =
            constraints_create_for_pressure(stokes->layouts[l], stokes->boundary);
    self->z =
        weighted_laplacian_create(stokes, self->constraints[stokes->pressure->level], weight, work);
    const AssembledOptions options = {settings->direct, ALGEBRAIC_AMG, 0, &report->z_coarsest};
    return create_cycle(self, boundary_is_open(stokes->boundary) ? ON_Z_THOROUGHLY : ON_Z,
                        settings->coarsest_level, &options, &self->cycle);
}
