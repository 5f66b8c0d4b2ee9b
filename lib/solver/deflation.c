#include "solver/deflation.h"

#include "base/parallel.h"
#include "base/sort.h"
#include "base/timer.h"
#include "solver/body_nodes.h"
#include "solver/cholesky.h"

#include <assert.h>
#include <string.h>

// Three translations, then three rotations about the body's centre.
enum { MOTIONS = 6 };

// A copy of a node that moves with a body.
typedef struct {
    int copy, body;
    Vec3 arm; // from the body's centre
} Member;

// This patch's part of the forces at a node when a body makes each motion. They vanish in the
// body's interior, so only its skin has any.
typedef struct {
    int copy, body;
    double force[3][MOTIONS];
    Vec3 saved; // the right-hand side before this was subtracted
} Reaction;

typedef struct {
    Inverse inverse;
    Inverse *cycle;                 // borrowed
    const Constraints *constraints; // borrowed
    int size;
    LIST(Member) members;
    LIST(Reaction) reactions;
    Cholesky *coarse;
    double (*before)[MOTIONS], (*after)[MOTIONS]; // per body
} Deflation;

static Vec3 force_of(const Reaction *reaction, int motion)
{
    return (Vec3){
        {reaction->force[0][motion], reaction->force[1][motion], reaction->force[2][motion]}};
}

static void add_resultant(double resultant[MOTIONS], Vec3 arm, Vec3 force)
{
    const Vec3 torque = vec3_cross(arm, force);
    for (int c = 0; c < 3; c++) {
        resultant[c] += force.c[c];
        resultant[3 + c] += torque.c[c];
    }
}

static Vec3 rigid_velocity(const double m[MOTIONS], Vec3 arm)
{
    return vec3_add((Vec3){{m[0], m[1], m[2]}}, vec3_cross((Vec3){{m[3], m[4], m[5]}}, arm));
}

static void apply(Inverse *inverse, Field rhs, Field x)
{
    const Deflation *self = (const Deflation *)inverse;
    TIMED("stiff bodies");
    const Member *members = self->members.items;
    Reaction *reactions = self->reactions.items;

    memset(self->before, 0, (size_t)self->size * sizeof(double));
    for (const Member *m = members; m < members + self->members.count; m++)
        add_resultant(self->before[m->body], m->arm, field_get3(rhs, m->copy));
    cholesky_solve(self->coarse, self->before[0]);
    for (Reaction *r = reactions; r < reactions + self->reactions.count; r++) {
        Vec3 force = r->saved = field_get3(rhs, r->copy);
        for (int m = 0; m < MOTIONS; m++)
            force = vec3_step(force, -self->before[r->body][m], force_of(r, m));
        field_set3(rhs, r->copy, force);
    }

    self->cycle->apply(self->cycle, rhs, x);
    for (size_t r = self->reactions.count; r-- > 0;)
        field_set3(rhs, reactions[r].copy, reactions[r].saved);

    memset(self->after, 0, (size_t)self->size * sizeof(double));
    for (const Reaction *r = reactions; r < reactions + self->reactions.count; r++) {
        const Vec3 velocity = field_get3(x, r->copy);
        for (int m = 0; m < MOTIONS; m++)
            self->after[r->body][m] += vec3_dot(force_of(r, m), velocity);
    }
    cholesky_solve(self->coarse, self->after[0]);
    for (int i = 0; i < self->size; i++)
        self->after[i / MOTIONS][i % MOTIONS] =
            self->before[i / MOTIONS][i % MOTIONS] - self->after[i / MOTIONS][i % MOTIONS];
    for (const Member *m = members; m < members + self->members.count; m++)
        field_add3(x, m->copy, rigid_velocity(self->after[m->body], m->arm));
    constraints_apply_slip(self->constraints, x);
}

static void release(Inverse *inverse)
{
    Deflation *self = (Deflation *)inverse;
    memory_free(self->members.items);
    memory_free(self->reactions.items);
    cholesky_destroy(self->coarse);
    memory_free(self->before);
    memory_free(self->after);
}

// Set-up -----------------------------------------------------------------------------------------

// Arms come through the exchange, so that all copies of a node move alike to the last bit.
static Field find_members(Deflation *self, Field bodies)
{
    const Layout *layout = bodies.layout;
    const Field arms = field_create(layout, 3, PRECISION_DOUBLE);
    SCOPED double(*sums)[4] = NEW(double[4], self->size / MOTIONS);
    FOR_EACH_NODE (layout, patch, p) {
        const int copy = layout_copy(layout, patch, p), body = (int)field_get(bodies, copy, 0) - 1;
        if (body < 0)
            continue;
        LIST_PUSH(self->members, (Member){.copy = copy, .body = body});
        if (!layout_owns(layout, patch, p))
            continue;
        const Vec3 position =
            vec3_scale(1 / layout->domain->length, layout_position(layout, patch, p));
        field_set3(arms, copy, position);
        for (int c = 0; c < 4; c++)
            sums[body][c] += c < 3 ? position.c[c] : 1;
    }
    field_make_consistent(arms);
    parallel_reduce(sums, 4 * self->size / MOTIONS, MPI_DOUBLE, MPI_SUM);
    for (Member *m = self->members.items; m < self->members.items + self->members.count; m++) {
        const double *sum = sums[m->body];
        m->arm =
            vec3_step(field_get3(arms, m->copy), -1 / sum[3], (Vec3){{sum[0], sum[1], sum[2]}});
        field_set3(arms, m->copy, m->arm);
    }
    return arms;
}

// One patch at a time.
typedef struct {
    Field bodies, arms;
    int patch, origin;
    LatticePoint *points; // per node
    int *body;            // per node: from 0, or -1
    bool *slips;          // per node
    int *first;           // per node: its first reaction, or -1
    LIST(int) next;       // per reaction: the next at the same node
} Assembly;

static Reaction *reaction_at(Deflation *self, Assembly *assembly, int node, int body)
{
    int r = assembly->first[node];
    assert(r < 0 || (self->reactions.items && assembly->next.items));
    while (r >= 0 && self->reactions.items[r].body != body)
        r = assembly->next.items[r];
    if (r < 0) {
        LIST_PUSH(assembly->next, assembly->first[node]);
        r = assembly->first[node] = (int)self->reactions.count;
        LIST_PUSH(self->reactions,
                  (Reaction){.copy = assembly->origin + LANES * node, .body = body});
    }
    return &self->reactions.items[r];
}

static void add_reactions(Deflation *self, Assembly *assembly, const int nodes[4],
                          const ElementMatrix *unit, double viscosity)
{
    for (int w = 0; w < 4; w++) {
        const int body = assembly->body[nodes[w]];
        if (body < 0)
            continue;
        const Constraint *constraint =
            constraints_at(self->constraints, assembly->patch, assembly->points[nodes[w]]);
        const Vec3 arm = field_get3(assembly->arms, assembly->origin + LANES * nodes[w]);
        // A row of R is the resultant of a unit force.
        double motions[3][MOTIONS] = {{0}};
        for (int d = 0; d < 3; d++) {
            Vec3 force = {{0}};
            force.c[d] = viscosity;
            add_resultant(motions[d], arm,
                          constraint->count > 0 ? constraint_project(constraint, force) : force);
        }
        for (int v = 0; v < 4; v++) {
            Reaction *reaction = reaction_at(self, assembly, nodes[v], body);
            for (int c = 0; c < 3; c++) {
                const double *k = &unit->entry[3 * v + c][(ptrdiff_t)3 * w];
                for (int m = 0; m < MOTIONS; m++)
                    reaction->force[c][m] +=
                        k[0] * motions[0][m] + k[1] * motions[1][m] + k[2] * motions[2][m];
            }
        }
    }
}

// Returns whether the patch has any member.
static bool load_patch(const Deflation *self, Assembly *assembly, int patch)
{
    const Layout *layout = assembly->bodies.layout;
    assembly->patch = patch;
    assembly->origin = layout_copy(layout, patch, (LatticePoint){0});
    bool any = false;
    for (int node = 0; node < layout->node_count; node++) {
        const int body = (int)field_get(assembly->bodies, assembly->origin + LANES * node, 0) - 1;
        assembly->body[node] = body;
        assembly->slips[node] =
            body >= 0 &&
            constraints_at(self->constraints, patch, assembly->points[node])->count > 0;
        assembly->first[node] = -1;
        any = any || body >= 0;
    }
    return any;
}

static bool deforms(const Assembly *assembly, const int nodes[4])
{
    for (int v = 0; v < 4; v++)
        if (assembly->body[nodes[v]] != assembly->body[nodes[0]] || assembly->slips[nodes[v]])
            return true;
    return false;
}

// The elements on one path of a patch's lattice are translates of each other.
static void unit_matrices(const Layout *layout, int patch, ElementMatrix unit[PATHS])
{
    const Tetrahedron whole = domain_scaled_shape(layout->domain, patch);
    for (int path = 0; path < PATHS; path++) {
        Tetrahedron element = {{{{0}}}};
        for (int v = 1; v < 4; v++) {
            const int axis = PATH_AXES[path][v - 1];
            element.vertex[v] = vec3_step(element.vertex[v - 1], 1.0 / layout->n,
                                          vec3_sub(whole.vertex[axis + 1], whole.vertex[axis]));
        }
        element_matrix(&element, 1, &unit[path]);
    }
}

static void find_reactions(Deflation *self, Field bodies, Field arms, const Coefficients *viscosity)
{
    const Layout *layout = bodies.layout;
    const int64_t element_count = descendant_count(layout->patch_level);
    SCOPED LatticeElement *elements = lattice_elements(layout->patch_level);
    SCOPED ElementNodes *nodes = lattice_element_nodes(layout->patch_level);
    SCOPED double *values = NEW(double, element_count);
    SCOPED LatticePoint *points = lattice_points(layout->patch_level);
    SCOPED int *body = NEW(int, layout->node_count), *first = NEW(int, layout->node_count);
    SCOPED bool *slips = NEW(bool, layout->node_count);
    Assembly assembly = {bodies,       arms,           .points = points,
                         .body = body, .slips = slips, .first = first};
    for (int patch = 0; patch < layout->domain->patch_count; patch++) {
        if (!load_patch(self, &assembly, patch))
            continue;
        ElementMatrix unit[PATHS];
        unit_matrices(layout, patch, unit);
        element_values_expand(viscosity->values, patch, values);
        for (int64_t e = 0; e < element_count; e++)
            if (deforms(&assembly, nodes[e]))
                add_reactions(self, &assembly, nodes[e], &unit[lattice_element_path(&elements[e])],
                              viscosity->scale * values[e]);
    }
    memory_free(assembly.next.items);
}

// E = R^T (A R). Nearly all reactions fall in the blocks on the diagonal, so those are summed
// first.
static Status factorise(Deflation *self, Field bodies, Field arms)
{
    const Layout *layout = bodies.layout;
    SCOPED LatticePoint *points = lattice_points(layout->patch_level);
    SCOPED double(*blocks)[MOTIONS] = NEW(double[MOTIONS], self->size);
    SCOPED SparseMatrix matrix = {0};
    for (Reaction *r = self->reactions.items; r < self->reactions.items + self->reactions.count;
         r++) {
        const int body = (int)field_get(bodies, r->copy, 0) - 1, position = r->copy / LANES;
        if (body < r->body)
            continue;
        const int patch =
            layout->domain->at_place[position / layout->node_count * LANES + r->copy % LANES];
        const Constraint *constraint =
            constraints_at(self->constraints, patch, points[position % layout->node_count]);
        for (int m = 0; m < MOTIONS; m++) {
            double other[MOTIONS] = {0};
            add_resultant(body == r->body ? blocks[MOTIONS * body + m] : other,
                          field_get3(arms, r->copy),
                          constraint_project(constraint, force_of(r, m)));
            for (int n = 0; n < MOTIONS; n++)
                sparse_add(&matrix, MOTIONS * body + n, MOTIONS * r->body + m, other[n]);
        }
    }
    for (int row = 0; row < self->size; row++)
        for (int m = 0; m < MOTIONS; m++)
            sparse_add(&matrix, row, row - row % MOTIONS + m, blocks[row][m]);
    // A body with few free nodes has fewer than six motions. The shift lets the others pass.
    for (SparseEntry *entry = matrix.items; entry < matrix.items + matrix.count; entry++)
        if (entry->row == entry->column)
            entry->value *= 1 + 1e-11;
    return cholesky_create(self->size, &matrix, &self->coarse);
}

Status deflation_create(const Problem *problem, const Stokes *stokes, Inverse *cycle,
                        Inverse **inverse)
{
    const int count = problem->bodies->count;
    Deflation *self = NEW(Deflation, 1);
    *self = (Deflation){.inverse = {apply, release},
                        .cycle = cycle,
                        .constraints = stokes->constraints,
                        .size = MOTIONS * count,
                        .before = NEW(double[MOTIONS], count),
                        .after = NEW(double[MOTIONS], count)};
    *inverse = &self->inverse;

    const Domain *domain = problem->domain;
    SCOPED int64_t *parts = domain_parts(domain);
    OWNED(element_values)
    ElementValues *labels =
        element_values_extract(problem->bodies->labels, domain->depth, domain->patch_count, parts);
    SCOPED_COEFFICIENTS Coefficients viscosity = problem_coefficients(problem, stokes->velocity);
    SCOPED_FIELD Field bodies =
        body_nodes_assign(stokes->constraints, labels, viscosity.values, count);
    SCOPED_FIELD Field arms = find_members(self, bodies);
    find_reactions(self, bodies, arms, &viscosity);
    // In the order of memory, and not patch by patch.
    sort_records(self->members.items, self->members.count, sizeof(Member), 1);
    return factorise(self, bodies, arms);
}
