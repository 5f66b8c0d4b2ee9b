#include "deflation/body_nodes.h"

#include "base/parallel.h"

#include <assert.h>

// Walls that hold so many of a body's nodes, in every direction, leave it no rigid motion that is
// easy.
enum { ENOUGH_ANCHORS = 100 };

// A body's claim on one copy of a node.
typedef struct {
    int copy, body;
    int next; // claim on the same copy, while its patch is at hand
    double weight;
} Claim;

typedef LIST(Claim) Claims;

static void add_claim(Claims *claims, int *first, int copy, int body, double weight)
{
    int c = *first;
    assert(c < 0 || claims->items);
    while (c >= 0 && claims->items[c].body != body)
        c = claims->items[c].next;
    if (c >= 0) {
        claims->items[c].weight += weight;
        return;
    }
    LIST_PUSH(*claims, (Claim){copy, body, *first, weight});
    *first = (int)claims->count - 1;
}

static bool has_no_body(const ElementValues *labels, int patch)
{
    return element_values_leaves(labels, patch) == 1 && labels->value[labels->start[patch]] == 0;
}

static Claims collect_claims(const Layout *layout, const ElementValues *labels,
                             const ElementValues *viscosity)
{
    Claims claims = {0};
    SCOPED ElementNodes *nodes = lattice_element_nodes(layout->patch_level);
    SCOPED double *weights = NEW(double, descendant_count(layout->patch_level));
    SCOPED int *first = NEW(int, layout->node_count);
    for (int patch = 0; patch < layout->domain->patch_count; patch++) {
        if (has_no_body(labels, patch))
            continue;
        for (int node = 0; node < layout->node_count; node++)
            first[node] = -1;
        element_values_expand(viscosity, patch, weights);
        const int origin = layout_copy(layout, patch, (LatticePoint){0});
        int64_t end = 0;
        for (int64_t leaf = labels->start[patch]; leaf < labels->start[patch + 1]; leaf++) {
            const int body = (int)labels->value[leaf];
            const int64_t start = end;
            end += descendant_count(labels->height[leaf]);
            for (int64_t e = start; e < end && body > 0; e++)
                for (int v = 0; v < 4; v++)
                    add_claim(&claims, &first[nodes[e][v]], origin + LANES * nodes[e][v], body,
                              weights[e]);
        }
    }
    return claims;
}

// Per body: the sum of n n^T over the directions n that walls hold at its nodes.
typedef struct {
    Vec3 row[3];
} Anchors;

static void add_anchor(Anchors *anchors, const Constraint *constraint)
{
    for (int c = 0; c < 3; c++) {
        const Vec3 unit = {{c == 0, c == 1, c == 2}};
        anchors->row[c] =
            vec3_add(anchors->row[c], vec3_sub(unit, constraint_project(constraint, unit)));
    }
}

// Whether there are enough in every direction, by Sylvester's criterion.
static bool is_anchored(Anchors anchors)
{
    Vec3 *row = anchors.row;
    for (int c = 0; c < 3; c++)
        row[c].c[c] -= ENOUGH_ANCHORS - 0.5;
    const Vec3 minors = vec3_cross(row[0], row[1]);
    return row[0].c[0] > 0 && minors.c[2] > 0 && vec3_dot(minors, row[2]) > 0;
}

// A node counts for the body of any one of its elements, which mostly errs by missing anchors.
bool body_nodes_all_anchored(const Constraints *constraints, const ElementValues *labels,
                             int body_count)
{
    const Layout *layout = constraints->layout;
    const int64_t element_count = descendant_count(layout->patch_level);
    SCOPED ElementNodes *nodes = lattice_element_nodes(layout->patch_level);
    SCOPED int *element_at = NEW(int, layout->node_count);
    for (int64_t corner = 0; corner < 4 * element_count; corner++)
        element_at[nodes[corner / 4][corner % 4]] = (int)(corner / 4);

    SCOPED double *label = NEW(double, element_count);
    SCOPED Anchors *anchors = NEW(Anchors, body_count + 1);
    for (int patch = 0; patch < layout->domain->patch_count; patch++) {
        if (has_no_body(labels, patch))
            continue;
        element_values_expand(labels, patch, label);
        for (LatticePoint p = {0}; p.i <= layout->n; lattice_advance(&p)) {
            const Constraint *constraint = constraints_at(constraints, patch, p);
            if (constraint->count > 0 && layout_owns(layout, patch, p))
                add_anchor(&anchors[(int)label[element_at[lattice_index(p)]]], constraint);
        }
    }
    parallel_reduce(anchors, 9 * (body_count + 1), MPI_DOUBLE, MPI_SUM);
    for (int body = 1; body <= body_count; body++)
        if (!is_anchored(anchors[body]))
            return false;
    return true;
}

// Gives the walls the fixed nodes, and the bodies that they hold. `owned` is scratch.
static void release_anchored(const Constraints *constraints, int body_count, Field bodies,
                             Field owned)
{
    array_assign(owned.array, 1, bodies.array);
    field_keep_owners(owned);
    SCOPED Anchors *anchors = NEW(Anchors, body_count + 1);
    const int *fixed = constraints->fixed.items;
    for (size_t f = 0; f < constraints->fixed.count; f++)
        add_anchor(&anchors[(int)field_get(owned, fixed[f], 0)], &(Constraint){.count = FIXED});
    for (size_t s = 0; s < constraints->slip.count; s++) {
        const SlipCopy slip = constraints->slip.items[s];
        add_anchor(&anchors[(int)field_get(owned, slip.copy, 0)],
                   &constraints->kinds.items[slip.constraint]);
    }
    parallel_reduce(anchors, 9 * (body_count + 1), MPI_DOUBLE, MPI_SUM);

    double *body = bodies.array.data;
    for (int copy = 0; copy < layout_copy_count(bodies.layout); copy++)
        if (body[copy] > 0 && is_anchored(anchors[(int)body[copy]]))
            body[copy] = BODY_OF_WALLS;
    for (size_t f = 0; f < constraints->fixed.count; f++)
        body[fixed[f]] = BODY_OF_WALLS;
}

// The exchange can only sum. So the claims on a node vote on the winner's number bit by bit, and
// those that lose a vote drop out.
Field body_nodes_assign(const Constraints *constraints, const ElementValues *labels,
                        const ElementValues *viscosity, int body_count)
{
    const Layout *layout = constraints->layout;
    SCOPED Claims claims = collect_claims(layout, labels, viscosity);
    SCOPED_FIELD Field votes = field_create(layout, 1, PRECISION_DOUBLE);
    for (int bit = 0; (body_count - 1) >> bit; bit++) {
        array_zero(votes.array);
        for (const Claim *claim = claims.items; claim < claims.items + claims.count; claim++)
            field_add(votes, claim->copy, 0,
                      (claim->body - 1) >> bit & 1 ? claim->weight : -claim->weight);
        field_make_consistent(votes);
        for (Claim *claim = claims.items; claim < claims.items + claims.count; claim++)
            if (((claim->body - 1) >> bit & 1) != (field_get(votes, claim->copy, 0) > 0))
                claim->weight = 0;
    }

    const Field bodies = field_like(votes);
    array_zero(votes.array);
    for (const Claim *claim = claims.items; claim < claims.items + claims.count; claim++)
        if (claim->weight > 0) {
            field_set(bodies, claim->copy, 0, claim->body);
            field_set(votes, claim->copy, 0, 1);
        }
    field_make_consistent(bodies);
    field_make_consistent(votes);
    double *body = bodies.array.data;
    const double *winners = votes.array.data;
    for (size_t copy = 0; copy < LANES * bodies.array.length; copy++)
        body[copy] /= MAX(winners[copy], 1);
    release_anchored(constraints, body_count, bodies, votes);
    return bodies;
}
