#include "deflation/deflation.h"

#include "algebra/cholesky.h"
#include "base/parallel.h"
#include "base/timer.h"
#include "deflation/body_energy.h"
#include "deflation/body_nodes.h"

#include <string.h>

// A copy of a node that a body moves.
typedef struct {
    int copy, body;
    float phi, arm[3]; // from the body's centre
} Member;

typedef struct {
    Inverse inverse;
    const Constraints *constraints; // borrowed
    LIST(Member) members;           // in the order of memory
    Cholesky *energy;
    int body_count;
    RigidMotion *motions; // per body
} Deflation;

static Vec3 arm_of(const Member *member)
{
    return (Vec3){{member->arm[0], member->arm[1], member->arm[2]}};
}

static void apply(Inverse *inverse, Field rhs, Field x)
{
    TIMED("stiff bodies");
    const Deflation *self = (const Deflation *)inverse;
    const Member *members = self->members.items, *end = members + self->members.count;
    memset(self->motions, 0, (size_t)self->body_count * sizeof *self->motions);
    for (const Member *m = members; m < end; m++)
        rigid_add_force(&self->motions[m->body], arm_of(m),
                        vec3_scale(m->phi, field_get3(rhs, m->copy)));
    cholesky_solve_replicated(self->energy, (double *)self->motions);
    array_zero(x.array);
    for (const Member *m = members; m < end; m++)
        field_add3(x, m->copy,
                   vec3_scale(m->phi, rigid_velocity(&self->motions[m->body], arm_of(m))));
    constraints_apply_slip(self->constraints, x);
}

static void release(Inverse *inverse)
{
    Deflation *self = (Deflation *)inverse;
    memory_free(self->members.items);
    cholesky_destroy(self->energy);
    memory_free(self->motions);
}

// Sets each body's centre, and how far its motions reach: about its radius, but less than a cell of
// the coarsest grid. Returns false if no body has a node.
static bool measure_bodies(Field bodies, int count, int coarsest_level, Vec3 *centres,
                           double *reach)
{
    const Layout *layout = bodies.layout;
    SCOPED struct {
        Vec3 position;
        double nodes, volume;
    } *sums = memory_allocate((size_t)count, sizeof *sums);
    for (int patch = 0; patch < layout->domain->patch_count; patch++) {
        const double cell = PATHS * layout_element_volume(layout, patch);
        for (LatticePoint p = {0}; p.i <= layout->n; lattice_advance(&p)) {
            const int body = (int)field_get(bodies, layout_copy(layout, patch, p), 0) - 1;
            if (body < 0 || !layout_owns(layout, patch, p))
                continue;
            sums[body].position = vec3_add(sums[body].position, layout_position(layout, patch, p));
            sums[body].nodes++;
            sums[body].volume += cell;
        }
    }
    parallel_reduce(sums, count * (int)(sizeof *sums / sizeof(double)), MPI_DOUBLE, MPI_SUM);
    bool any = false;
    for (int body = 0; body < count; body++) {
        if (sums[body].nodes == 0)
            continue;
        any = true;
        centres[body] = vec3_scale(1 / sums[body].nodes, sums[body].position);
        const double radius = cbrt(3 / (4 * M_PI) * sums[body].volume);
        const double cell =
            ldexp(cbrt(sums[body].volume / sums[body].nodes), layout->level - coarsest_level);
        reach[body] = fmin(radius, 0.8 * cell);
    }
    return any;
}

static void list_members(Deflation *self, const BodyMotions *motions)
{
    const Layout *layout = self->constraints->layout;
    SCOPED LatticePoint *points = lattice_points(layout->patch_level);
    for (int copy = 0; copy < layout_copy_count(layout); copy++)
        for (const Mover *m = motions->movers[copy]; m < motions->movers[copy + 1] && m->body;
             m++) {
            const Vec3 arm = body_arm(motions, m->body, layout_patch_of(layout, copy),
                                      points[layout_node_of(layout, copy)]);
            LIST_PUSH(self->members, (Member){copy,
                                              m->body - 1,
                                              m->phi,
                                              {(float)arm.c[0], (float)arm.c[1], (float)arm.c[2]}});
        }
}

Status deflation_create(const Problem *problem, const Stokes *stokes, int coarsest_level,
                        Inverse **inverse)
{
    const int count = problem->bodies->count;
    const ElementValues *labels = problem->bodies->labels;
    if (body_nodes_all_anchored(stokes->constraints, labels, count))
        return STATUS_OK;
    SCOPED_COEFFICIENTS Coefficients viscosity = problem_coefficients(problem, stokes->velocity);
    SCOPED_FIELD Field bodies =
        body_nodes_assign(stokes->constraints, labels, viscosity.values, count);
    SCOPED Vec3 *centres = NEW(Vec3, count);
    SCOPED double *reach = NEW(double, count);
    if (!measure_bodies(bodies, count, coarsest_level, centres, reach))
        return STATUS_OK;
    SCOPED Movers *movers = fading_movers(bodies, reach, count);
    const BodyMotions motions = {stokes->constraints, count, centres, reach, movers};

    Deflation *self = NEW(Deflation, 1);
    *self = (Deflation){.inverse = {apply, release},
                        .constraints = stokes->constraints,
                        .body_count = count,
                        .motions = NEW(RigidMotion, count)};
    OWNED(inverse) Inverse *result = &self->inverse;
    list_members(self, &motions);
    SCOPED SparseMatrix energy = body_energy(&motions, &viscosity);
    TRY(cholesky_create_replicated(RIGID_MOTIONS * count, &energy, &self->energy));
    *inverse = TAKE(result);
    return STATUS_OK;
}
