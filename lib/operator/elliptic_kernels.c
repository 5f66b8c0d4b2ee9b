// The viscous operator on flat patches. Both its forms work on differences of neighbouring values.
// A stiff body that moves as a whole then gives exactly no force, even in single precision.
#include "operator/elliptic_part.h"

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

// One node, with its entity known to the compiler.
typedef struct {
    int entity;
    const Part *part;
    const Row *row;
    ptrdiff_t k;
} Site;

// The coefficient of an element that may lie outside the patch, or a sum of such.
typedef struct {
    bool present;
    vreal value;
} Weight;

// The element that starts a step `back` from the node, along the axes `first` and `second`.
KERNEL_INLINE Weight element_at(Site s, int back, int first, int second)
{
    if (!reaches(s.entity, 0, back) || !reaches(s.entity, 1 << first, back) ||
        !reaches(s.entity, 1 << first | 1 << second, back) || !reaches(s.entity, ALL_AXES, back))
        return (Weight){false, empty_sum3().x};
    return (Weight){true, get(beside(PATHS, s.part->coefficient, s.row, s.k, 0, back),
                              lattice_path(first, second))};
}

KERNEL_INLINE Weight both(Weight a, Weight b)
{
    return (Weight){a.present || b.present, a.value + b.value};
}

// sum + weight (u(to) - u(from)), where negative sets of axes lead back.
KERNEL_INLINE vreal3 add_difference(vreal3 sum, Weight weight, Site s, int to, int from)
{
#define VALUE(axes) get3(beside(3, s.part->x, s.row, s.k, MAX(axes, 0), MAX(-(axes), 0)), 0)
    return weight.present ? step3(sum, weight.value, sub3(VALUE(to), VALUE(from))) : sum;
}

// The force along the edge that leaves the node on axis a.
KERNEL_INLINE vreal3 edge_force(const Geometry *geometry, Site s, int a)
{
    if (!reaches(s.entity, 1 << a, 0))
        return empty_sum3();
    const int b = (a + 1) % 3, c = (a + 2) % 3, A = 1 << a, B = 1 << b, C = 1 << c;
    // The six elements, named by their paths.
    const Weight abc = element_at(s, 0, a, b), acb = element_at(s, 0, a, c);
    const Weight bac = element_at(s, B, b, a), cab = element_at(s, C, c, a);
    const Weight bca = element_at(s, B | C, b, c), cba = element_at(s, B | C, c, b);

    vreal3 sum[3] = {empty_sum3(), empty_sum3(), empty_sum3()};
    sum[b] = add_difference(sum[b], both(abc, cab), s, A | B, A);
    sum[b] = add_difference(sum[b], acb, s, A | B | C, A | C);
    sum[b] = add_difference(sum[b], both(bac, cba), s, 0, -B);
    sum[b] = add_difference(sum[b], bca, s, -C, -(B | C));
    sum[c] = add_difference(sum[c], both(acb, bac), s, A | C, A);
    sum[c] = add_difference(sum[c], abc, s, A | B | C, A | B);
    sum[c] = add_difference(sum[c], both(cab, bca), s, 0, -C);
    sum[c] = add_difference(sum[c], cba, s, -B, -(B | C));
    sum[a] =
        add_difference(sum[a], both(both(both(abc, cab), both(bac, cba)), both(acb, bca)), s, A, 0);

    vreal3 force = scale3(geometry->metric[a][a], sum[a]);
    force = step3(force, geometry->metric[a][b], sum[b]);
    force = step3(force, geometry->metric[a][c], sum[c]);
    force = step3(force, dot3(geometry->g[a], sum[a]), geometry->g[a]);
    force = step3(force, dot3(geometry->g[a], sum[b]), geometry->g[b]);
    return step3(force, dot3(geometry->g[a], sum[c]), geometry->g[c]);
}

// Adds the force of the edge that arrives on axis a, and replaces it with that of the one leaving.
KERNEL_INLINE vreal3 pass_on(vreal3 sum, vreal3 force, Site s, int a, vreal *waiting,
                             ptrdiff_t place)
{
    if (reaches(s.entity, 0, 1 << a))
        sum = add3(sum, get3(waiting, place));
    if (!reaches(s.entity, 1 << a, 0))
        return sum;
    put3(waiting, place, force);
    return sub3(sum, force);
}

// The scratch array has the forces that wait for the next node, the next row and the next plane.
KERNEL_INLINE void varying_run(int entity, const Row *row, ptrdiff_t first, ptrdiff_t count, int p,
                               const Part *parts, const Geometry *geometries, int n)
{
    const Part *part = &parts[p];
    const Geometry *geometry = &geometries[p];
    for (Site s = {entity, part, row, first}; s.k < first + count; s.k++) {
        const ptrdiff_t node = row->first + s.k;
        fetch_ahead(PATHS, part->coefficient, node);
        fetch_x(3, part, row, s.k);
        const vreal3 forces[3] = {edge_force(geometry, s, 0), edge_force(geometry, s, 1),
                                  edge_force(geometry, s, 2)};
        vreal3 sum = pass_on(empty_sum3(), forces[0], s, 0, part->scratch,
                             n + 2 + row->j * (row->j + 1) / 2 + s.k);
        sum = pass_on(sum, forces[1], s, 1, part->scratch, 1 + s.k);
        finish(3, part, node, entity, pass_on(sum, forces[2], s, 2, part->scratch, 0));
    }
}

static void apply_varying(const EllipticBatch *batch, const Part *restrict parts)
{
    Geometry geometries[PARTS];
    for (int p = 0; p < PARTS; p++) {
        Geometry *geometry = &geometries[p];
        for (int a = 0; a < 3; a++)
            geometry->g[a] = get3(part_of(batch->gradients, p), a);
        for (int a = 0; a < 3; a++)
            for (int b = 0; b < 3; b++)
                geometry->metric[a][b] = dot3(geometry->g[a], geometry->g[b]);
    }
    const int n = batch->n;
    FOR_EACH_RUN(n, varying_run, parts, geometries, n);
}

// A uniform coefficient --------------------------------------------------------------------------
//
// A stencil holds a 3 x 3 block for each neighbour of each entity's nodes, by columns.

// Nodes that it works on together; more would not fit in the registers.
enum { MOST_AT_ONCE = REGISTER_BYTES == 64 ? 2 : 1 };

static void form_star(const Star *star, const vreal *gradients, vreal *stencil)
{
    vreal3 blocks[NEIGHBOURS][3] = {0};
    for (const StarElement *e = star->elements; e < star->elements + star->element_count; e++)
        for (int v = 0; v < 4; v++) {
            if (v == e->centre)
                continue;
            const vreal3 own = basis_gradient(gradients, e->path, e->centre);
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
                      (vreal *)batch->stencil + part);
}

KERNEL_INLINE void finish_boundary(int entity, const Row *row, ptrdiff_t k, const Part *part,
                                   const vreal *blocks)
{
    fetch_x(3, part, row, k);
    const vreal3 centre = get3(part->x, row->first + k);
    vreal3 sum[3] = {empty_sum3(), empty_sum3(), empty_sum3()};
    ptrdiff_t column = 0;
#pragma GCC unroll 14
    for (int m = 0; m < NEIGHBOURS; m++) {
        const int ahead = m < DIRECTIONS ? m + 1 : 0,
                  back = m < DIRECTIONS ? 0 : m + 1 - DIRECTIONS;
        if (!reaches(entity, ahead, back))
            continue;
        const vreal3 d = sub3(get3(beside(3, part->x, row, k, ahead, back), 0), centre);
        sum[0] = step3(sum[0], d.x, get3(blocks, column++));
        sum[1] = step3(sum[1], d.y, get3(blocks, column++));
        sum[2] = step3(sum[2], d.z, get3(blocks, column++));
    }
    finish(3, part, row->first + k, entity, add3(add3(sum[0], sum[1]), sum[2]));
}

// Inside a patch, opposite neighbours have the same block, and it is symmetric. Loads bound this
// loop, so `count` nodes in a row share each block.
KERNEL_INLINE void finish_interior(int count, const Row *row, ptrdiff_t k, const Part *part,
                                   const vreal *blocks)
{
    vreal3 centre[MOST_AT_ONCE], sum[MOST_AT_ONCE];
    for (int q = 0; q < count; q++) {
        centre[q] = get3(part->x, row->first + k + q);
        sum[q] = empty_sum3();
        fetch_x(3, part, row, k + q);
    }
#pragma GCC unroll 7
    for (int m = 0; m < DIRECTIONS; m++) {
        const vreal3 x = get3(blocks, (ptrdiff_t)3 * m);
        const vreal3 y = {x.y, get(blocks, 9 * m + 4), get(blocks, 9 * m + 5)};
        const vreal3 z = {x.z, y.z, get(blocks, 9 * m + 8)};
#pragma GCC unroll 4
        for (int q = 0; q < count; q++) {
            const vreal3 ahead = get3(beside(3, part->x, row, k, m + 1, 0), q);
            const vreal3 behind = get3(beside(3, part->x, row, k, 0, m + 1), q);
            const vreal3 d = add3(sub3(ahead, centre[q]), sub3(behind, centre[q]));
            sum[q] = step3(step3(step3(sum[q], d.x, x), d.y, y), d.z, z);
        }
    }
#pragma GCC unroll 4
    for (int q = 0; q < count; q++)
        finish(3, part, row->first + k + q, ENTITY_INTERIOR, sum[q]);
}

KERNEL_INLINE void uniform_run(int entity, const Row *row, ptrdiff_t k, ptrdiff_t count, int p,
                               const Part *parts, const Star *stars)
{
    const Part *part = &parts[p];
    const vreal *blocks = part->stencil + (ptrdiff_t)9 * PARTS * stars[entity].first_block;
    const ptrdiff_t end = k + count;
    for (; entity == ENTITY_INTERIOR && k + MOST_AT_ONCE <= end; k += MOST_AT_ONCE)
        finish_interior(MOST_AT_ONCE, row, k, part, blocks);
    for (; k < end; k++)
        if (entity == ENTITY_INTERIOR)
            finish_interior(1, row, k, part, blocks);
        else
            finish_boundary(entity, row, k, part, blocks);
}

static void apply_uniform(const EllipticBatch *batch, const Part *restrict parts)
{
    FOR_EACH_RUN(batch->n, uniform_run, parts, batch->stars);
}

// Both -------------------------------------------------------------------------------------------

static void apply(const EllipticBatch *batch, const void *x, void *y, const BatchUpdate *update,
                  void *scratch)
{
    Part parts[PARTS];
    split_into_parts(batch, x, y, update, scratch, parts);
    (batch->stencil ? apply_uniform : apply_varying)(batch, parts);
}

// Without coefficients, they are all 1.
KERNEL_INLINE vreal3 node_diagonal(const Star *star, const vreal *coefficient,
                                   vreal3 unit[PATHS][4], LatticePoint p)
{
    int rows[2][2];
    for (int back = 0; back < 4; back++)
        rows[back / 2][back % 2] = elliptic_slot(p.i - back / 2, p.j - back % 2, p.k, 0);
    vreal3 sum = {0};
    for (const StarElement *e = star->elements; e < star->elements + star->element_count; e++) {
        const LatticePoint cube = e->element.node[0];
        const int slot = rows[-cube.i][-cube.j] + PATHS * cube.k + e->path;
        sum = step3(sum, coefficient ? get(coefficient, slot) : broadcast(1),
                    unit[e->path][e->centre]);
    }
    return sum;
}

static void diagonal_of_part(const EllipticBatch *batch, int part, vreal *result)
{
    const vreal *coefficient = part_of(batch->coefficient, part);
    vreal3 unit[PATHS][4], uniform[ENTITY_COUNT];
    for (int path = 0; path < PATHS; path++)
        for (int v = 0; v < 4; v++)
            unit[path][v] = unit_diagonal(basis_gradient(part_of(batch->gradients, part), path, v));
    for (int entity = 1; !coefficient && entity < ENTITY_COUNT; entity++)
        uniform[entity] = node_diagonal(&batch->stars[entity], NULL, unit, (LatticePoint){0});
    int node = 0;
    for (LatticePoint p = {0}; p.i <= batch->n; lattice_advance(&p)) {
        const int entity = lattice_entity(batch->n, p.i, p.j, p.k);
        put3(result, node++,
             coefficient ? node_diagonal(&batch->stars[entity], coefficient, unit, p)
                         : uniform[entity]);
    }
}

static void diagonal(const EllipticBatch *batch, void *result)
{
    for (int part = 0; part < PARTS; part++)
        diagonal_of_part(batch, part, (vreal *)result + part);
}

const EllipticKernels KERNEL_TABLE(elliptic_kernels) = {form_stencil, diagonal, apply};
