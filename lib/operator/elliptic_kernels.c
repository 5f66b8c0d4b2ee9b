// Both forms of the operator work on differences of neighbouring values. A stiff body that moves as
// a whole then gives exactly no force, even in single precision.
#include "operator/elliptic_part.h"

// Nodes that the stencil works on together; more would not fit in the registers.
enum { MOST_AT_ONCE = REGISTER_BYTES == 64 ? 2 : 1 };

// The first node of each row around row (i, j), as [1 + step in i][1 + step in j]. A row outside
// the patch is replaced by a harmless one.
typedef struct {
    int start[3][3];
} Rows;

KERNEL_INLINE Rows rows_around(int n, int i, int j)
{
    const int own = lattice_row(i, j), below = own - i * (i + 1) / 2;
    const int above = i < n ? own + (i + 1) * (i + 2) / 2 : own;
    return (Rows){{{j > 0 ? below - j : own, j < i ? below : own, own},
                   {own - j, own, j < i ? own + j + 1 : own},
                   {own, above, i < n ? above + j + 1 : own}}};
}

// Any coefficient --------------------------------------------------------------------------------
//
// An element's gradient is the sum over the axes b of d_b (x) g_b, where d_b is the difference
// along its edge on axis b, and g_b the gradient of lattice coordinate b. It pulls on the ends of
// its edge on axis a with the force
//
//     eta * sum over b of (g_a . g_b) d_b + (g_a . d_b) g_b.
//
// That is linear in eta d_b, so we first sum those over the six elements around an edge, and apply
// the geometry once per edge: three times per node, where element by element it would be eighteen.

typedef struct {
    vreal3 g[3];
    vreal metric[3][3];
} Geometry;

typedef struct {
    const vreal *x;
    const vreal *coefficient[2][2]; // rows of cubes, as [steps back in i][steps back in j]
    Rows rows;
} Surroundings;

// Steps are sets of axes: 1 for i, 2 for j, 4 for k.
KERNEL_INLINE vreal3 value_at(int components, const Surroundings *s, int k, int sign, int axes)
{
    const int row = s->rows.start[1 + sign * (axes & 1)][1 + sign * (axes >> 1 & 1)];
    return load(components, s->x, (ptrdiff_t)row + k + sign * (axes >> 2));
}

KERNEL_INLINE vreal coefficient_at(const Surroundings *s, int k, int back, int first, int second)
{
    return get(s->coefficient[back & 1][back >> 1 & 1],
               (ptrdiff_t)PATHS * (k - (back >> 2)) + lattice_path(first, second));
}

// The force along the edge that leaves node k on axis a.
KERNEL_INLINE vreal3 edge_force(int components, const Geometry *geometry, const Surroundings *s,
                                int k, int a)
{
    const int b = (a + 1) % 3, c = (a + 2) % 3, A = 1 << a, B = 1 << b, C = 1 << c;
    // The six elements, named by their paths.
    const vreal abc = coefficient_at(s, k, 0, a, b), acb = coefficient_at(s, k, 0, a, c);
    const vreal bac = coefficient_at(s, k, B, b, a), cab = coefficient_at(s, k, C, c, a);
    const vreal bca = coefficient_at(s, k, B | C, b, c), cba = coefficient_at(s, k, B | C, c, b);

#define AHEAD(axes) value_at(components, s, k, 1, axes)
#define BEHIND(axes) value_at(components, s, k, -1, axes)
    vreal3 sum[3];
    sum[b] = scale3(abc + cab, sub3(AHEAD(A | B), AHEAD(A)));
    sum[b] = step3(sum[b], acb, sub3(AHEAD(A | B | C), AHEAD(A | C)));
    sum[b] = step3(sum[b], bac + cba, sub3(AHEAD(0), BEHIND(B)));
    sum[b] = step3(sum[b], bca, sub3(BEHIND(C), BEHIND(B | C)));
    sum[c] = scale3(acb + bac, sub3(AHEAD(A | C), AHEAD(A)));
    sum[c] = step3(sum[c], abc, sub3(AHEAD(A | B | C), AHEAD(A | B)));
    sum[c] = step3(sum[c], cab + bca, sub3(AHEAD(0), BEHIND(C)));
    sum[c] = step3(sum[c], cba, sub3(BEHIND(B), BEHIND(B | C)));
    sum[a] = scale3((abc + cab) + (bac + cba) + (acb + bca), sub3(AHEAD(A), AHEAD(0)));

    vreal3 force = scale3(geometry->metric[a][a], sum[a]);
    force = step3(force, geometry->metric[a][b], sum[b]);
    force = step3(force, geometry->metric[a][c], sum[c]);
    if (components == 3) {
        force = step3(force, dot3(geometry->g[a], sum[a]), geometry->g[a]);
        force = step3(force, dot3(geometry->g[a], sum[b]), geometry->g[b]);
        force = step3(force, dot3(geometry->g[a], sum[c]), geometry->g[c]);
    }
    return force;
}

// The forces of the edges that arrive at a node wait in a plane, a row and a register.
KERNEL_INLINE void apply_varying(int components, const Part *part, int n, int i)
{
    Geometry geometry;
    for (int a = 0; a < 3; a++)
        geometry.g[a] = get3(part->gradients, a);
    for (int a = 0; a < 3; a++)
        for (int b = 0; b < 3; b++)
            geometry.metric[a][b] = dot3(geometry.g[a], geometry.g[b]);
    vreal *from_row = part->scratch, *from_plane = from_row + (ptrdiff_t)3 * PARTS * (n + 1);
    const vreal3 none = {0};

    for (int j = 0, node = lattice_row(i, 0); j <= i; j++) {
        Surroundings s = {.x = part->x, .rows = rows_around(n, i, j)};
        for (int back = 0; back < 4; back++)
            s.coefficient[back / 2][back % 2] =
                part->coefficient +
                (ptrdiff_t)PARTS * elliptic_slot(i - back / 2, j - back % 2, 0, 0);
        const int in_plane = j * (j + 1) / 2;
        store(components, from_row, j, none);
        for (int k = 0; j == i && k <= j; k++)
            store(components, from_plane, in_plane + k, none);

        vreal3 from_node = none;
        for (int k = 0; k <= j; k++, node++) {
            fetch_ahead(PATHS, s.coefficient[0][0], k);
            const vreal3 along_i = edge_force(components, &geometry, &s, k, 0);
            const vreal3 along_j = edge_force(components, &geometry, &s, k, 1);
            const vreal3 along_k = edge_force(components, &geometry, &s, k, 2);
            vreal3 sum = sub3(load(components, from_plane, in_plane + k), along_i);
            sum = add3(sum, sub3(load(components, from_row, k), along_j));
            sum = add3(sum, sub3(from_node, along_k));
            store(components, from_plane, in_plane + k, along_i);
            store(components, from_row, k, along_j);
            from_node = along_k;
            finish(components, part, node, lattice_entity(n, i, j, k), sum);
        }
    }
}

// A uniform coefficient --------------------------------------------------------------------------
//
// A stencil holds a 3 x 3 block for each neighbour of each entity's nodes, by columns.

KERNEL_INLINE vreal3 basis_gradient(const vreal *gradients, int path, int vertex)
{
    const vreal3 none = {0};
    return sub3(vertex > 0 ? get3(gradients, PATH_AXES[path][vertex - 1]) : none,
                vertex < 3 ? get3(gradients, PATH_AXES[path][vertex]) : none);
}

static void form_star(const Star *star, const vreal *gradients, vreal viscosity, vreal *stencil)
{
    vreal3 blocks[NEIGHBOURS][3] = {0};
    for (const StarElement *e = star->elements; e < star->elements + star->element_count; e++)
        for (int v = 0; v < 4; v++) {
            if (v == e->centre)
                continue;
            const vreal3 own = scale3(viscosity, basis_gradient(gradients, e->path, e->centre));
            const vreal3 other = basis_gradient(gradients, e->path, v);
            vreal3 *column = blocks[elliptic_neighbour(e->element.node[v])];
            column[0] = step3(column[0], own.x, other);
            column[1] = step3(column[1], own.y, other);
            column[2] = step3(column[2], own.z, other);
            column[0].x += dot3(own, other);
            column[1].y += dot3(own, other);
            column[2].z += dot3(own, other);
        }
    for (int c = 0; c < 3 * star->neighbour_count; c++)
        put3(stencil, 3 * star->first_block + c, blocks[star->neighbours[c / 3]][c % 3]);
}

static void form_stencil(const EllipticBatch *batch)
{
    for (int part = 0; part < PARTS; part++)
        for (int entity = 1; entity < ENTITY_COUNT; entity++)
            form_star(&batch->stars[entity], (const vreal *)batch->gradients + part,
                      ((const vreal *)batch->coefficient)[part], (vreal *)batch->stencil + part);
}

KERNEL_INLINE vreal3 boundary_product(const Part *part, const Star *star, int node,
                                      const int offsets[NEIGHBOURS])
{
    const vreal3 centre = get3(part->x, node);
    vreal3 sum[3] = {0};
    for (int m = 0; m < star->neighbour_count; m++) {
        const vreal3 d = sub3(get3(part->x, node + offsets[star->neighbours[m]]), centre);
        const ptrdiff_t block = 3 * (ptrdiff_t)(star->first_block + m);
        sum[0] = step3(sum[0], d.x, get3(part->stencil, block));
        sum[1] = step3(sum[1], d.y, get3(part->stencil, block + 1));
        sum[2] = step3(sum[2], d.z, get3(part->stencil, block + 2));
    }
    return add3(add3(sum[0], sum[1]), sum[2]);
}

// Inside a patch, opposite neighbours have the same block, and it is symmetric. Loads bound this
// loop, so `count` nodes in a row share each block.
KERNEL_INLINE void finish_interior(int count, const Part *part, const vreal *blocks, int node,
                                   const int offsets[NEIGHBOURS])
{
    vreal3 centre[MOST_AT_ONCE], sum[MOST_AT_ONCE] = {0};
    for (int q = 0; q < count; q++)
        centre[q] = get3(part->x, (ptrdiff_t)node + q);
#pragma GCC unroll 7
    for (int m = 0; m < DIRECTIONS; m++) {
        const vreal3 x = get3(blocks, (ptrdiff_t)3 * m);
        const vreal3 y = {x.y, get(blocks, 9 * m + 4), get(blocks, 9 * m + 5)};
        const vreal3 z = {x.z, y.z, get(blocks, 9 * m + 8)};
#pragma GCC unroll 4
        for (int q = 0; q < count; q++) {
            const vreal3 ahead = get3(part->x, (ptrdiff_t)node + offsets[m] + q);
            const vreal3 behind = get3(part->x, (ptrdiff_t)node + offsets[DIRECTIONS + m] + q);
            const vreal3 d = add3(sub3(ahead, centre[q]), sub3(behind, centre[q]));
            sum[q] = step3(step3(step3(sum[q], d.x, x), d.y, y), d.z, z);
        }
    }
#pragma GCC unroll 4
    for (int q = 0; q < count; q++)
        finish(3, part, node + q, ENTITY_INTERIOR, sum[q]);
}

KERNEL_INLINE void apply_uniform(const Part *part, const Star *stars, int n, int i)
{
    const vreal *interior =
        part->stencil + (ptrdiff_t)9 * PARTS * stars[ENTITY_INTERIOR].first_block;
    for (int j = 0; j <= i; j++) {
        const Rows rows = rows_around(n, i, j);
        const int first = rows.start[1][1];
        int offsets[NEIGHBOURS];
#pragma GCC unroll 7
        for (int m = 0; m < DIRECTIONS; m++) {
            const int di = (m + 1) >> 2, dj = (m + 1) >> 1 & 1, dk = (m + 1) & 1;
            offsets[m] = rows.start[1 + di][1 + dj] + dk - first;
            offsets[DIRECTIONS + m] = rows.start[1 - di][1 - dj] - dk - first;
        }
        for (int k = 0; k <= j; k++) {
            if (k == 1 && j < i && i < n) {
                for (; k + MOST_AT_ONCE <= j; k += MOST_AT_ONCE)
                    finish_interior(MOST_AT_ONCE, part, interior, first + k, offsets);
                for (; k < j; k++)
                    finish_interior(1, part, interior, first + k, offsets);
            }
            const int entity = lattice_entity(n, i, j, k);
            finish(3, part, first + k, entity,
                   boundary_product(part, &stars[entity], first + k, offsets));
        }
    }
}

// Both -------------------------------------------------------------------------------------------

// Plane by plane, so that each part after the first finds its data in cache.
static void apply(const EllipticBatch *batch, const void *x, void *y, const BatchUpdate *update,
                  void *scratch)
{
    for (int i = 0; i <= batch->n; i++)
        for (int p = 0; p < PARTS; p++) {
            const Part part = part_at(batch, x, y, update, scratch, i, p);
            if (part.stencil)
                apply_uniform(&part, batch->stars, batch->n, i);
            else if (batch->components == 3)
                apply_varying(3, &part, batch->n, i);
            else
                apply_varying(1, &part, batch->n, i);
        }
}

KERNEL_INLINE vreal3 node_diagonal(const EllipticBatch *batch, int part, vreal3 unit[PATHS][4],
                                   int entity, LatticePoint p)
{
    const vreal *coefficient = (const vreal *)batch->coefficient + part;
    const Star *star = &batch->stars[entity];
    int rows[2][2];
    for (int back = 0; back < 4; back++)
        rows[back / 2][back % 2] = elliptic_slot(p.i - back / 2, p.j - back % 2, p.k, 0);
    vreal3 sum = {0};
    for (const StarElement *e = star->elements; e < star->elements + star->element_count; e++) {
        const LatticePoint cube = e->element.node[0];
        const int slot = rows[-cube.i][-cube.j] + PATHS * cube.k + e->path;
        sum = step3(sum, get(coefficient, batch->stencil ? 0 : slot), unit[e->path][e->centre]);
    }
    return sum;
}

static void diagonal_of_part(const EllipticBatch *batch, int part, vreal *result)
{
    vreal3 unit[PATHS][4], uniform[ENTITY_COUNT];
    for (int path = 0; path < PATHS; path++)
        for (int v = 0; v < 4; v++) {
            const vreal3 g = basis_gradient((const vreal *)batch->gradients + part, path, v);
            unit[path][v] = unit_diagonal(batch->components, g);
        }
    for (int entity = 1; batch->stencil && entity < ENTITY_COUNT; entity++)
        uniform[entity] = node_diagonal(batch, part, unit, entity, (LatticePoint){0});
    int node = 0;
    for (LatticePoint p = {0}; p.i <= batch->n; lattice_advance(&p)) {
        const int entity = lattice_entity(batch->n, p.i, p.j, p.k);
        store(batch->components, result, node++,
              batch->stencil ? uniform[entity] : node_diagonal(batch, part, unit, entity, p));
    }
}

static void diagonal(const EllipticBatch *batch, void *result)
{
    for (int part = 0; part < PARTS; part++)
        diagonal_of_part(batch, part, (vreal *)result + part);
}

const EllipticKernels KERNEL_TABLE(elliptic_kernels) = {form_stencil, diagonal, apply};
