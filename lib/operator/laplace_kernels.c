// The operator on one component, flat or curved. Its matrix has only seven entries to a node that
// symmetry and the zero row sums do not give, so the stencil stores those: for each node, the
// conductances of the edges that lead ahead.
#include "operator/cube_kernel.h"
#include "operator/elliptic_part.h"

KERNEL_INLINE ptrdiff_t edge_of(ptrdiff_t node, int axes)
{
    return DIRECTIONS * node + axes - 1;
}

// The gradients of i, j and k in a curved element, in the form that a flat batch stores.
static void curved_gradients(const vreal *positions, int path, const ptrdiff_t nodes[4],
                             vreal *gradients)
{
    vreal3 edge[3];
    for (int s = 0; s < 3; s++)
        edge[s] = sub3(get3(positions, nodes[s + 1]), get3(positions, nodes[s]));
    const vreal size = 6 * absolute(dot3(edge[0], cross3(edge[1], edge[2])));
    vreal factor = size;
    for (int lane = 0; lane < WIDTH; lane++)
        factor[lane] = size[lane] > 0 ? (real)(1 / sqrt(size[lane])) : 0;
    for (int s = 0; s < 3; s++)
        put3(gradients, PATH_AXES[path][s],
             scale3(factor, cross3(edge[(s + 1) % 3], edge[(s + 2) % 3])));
}

static void add_conductances(const Cube *cube, const EllipticBatch *batch, int part)
{
    vreal *stencil = (vreal *)batch->stencil + part, curved[3 * 3 * PARTS];
    const vreal *gradients = batch->positions ? curved : part_of(batch->gradients, part);
    for (int position = cube->first; position < cube->first + cube->count; position++) {
        const int path = ring_path(position), first = 1 << PATH_AXES[path][0];
        const int corners[4] = {0, first, first | 1 << PATH_AXES[path][1], ALL_AXES};
        ptrdiff_t nodes[4];
        for (int v = 0; v < 4; v++)
            nodes[v] = cube_node(cube, corners[v]);
        if (batch->positions)
            curved_gradients(part_of(batch->positions, part), path, nodes, curved);
        vreal3 g[4];
        for (int v = 0; v < 4; v++)
            g[v] = basis_gradient(gradients, path, v);
        const vreal k = get(part_of(batch->coefficient, part), PATHS * nodes[0] + path);
        for (int v = 0; v < 4; v++)
            for (int w = v + 1; w < 4; w++) {
                const ptrdiff_t edge = edge_of(nodes[v], corners[w] - corners[v]);
                put(stencil, edge, get(stencil, edge) - k * dot3(g[v], g[w]));
            }
    }
}

static void prepare(const EllipticBatch *batch)
{
    for (int i = 0; i < batch->n; i++)
        for (int part = 0; part < PARTS; part++)
            FOR_EACH_CUBE(i, add_conductances, batch, part);
}

// With `flows`, the sum of the conductances times the differences; otherwise theirs alone.
KERNEL_INLINE vreal sum_edges(bool flows, int entity, const Row *row, ptrdiff_t k, const Part *part)
{
    const ptrdiff_t node = row->first + k;
    vreal sum[2] = {empty_sum3().x, empty_sum3().x};
#pragma GCC unroll 14
    for (int m = 0; m < NEIGHBOURS; m++) {
        const int axes = m / 2 + 1, ahead = m % 2 ? 0 : axes, back = m % 2 ? axes : 0;
        if (!reaches(entity, ahead, back))
            continue;
        const ptrdiff_t other = node + step_of(row, ahead, back);
        const vreal conductance = get(part->stencil, edge_of(ahead ? node : other, axes));
        sum[m % 2] +=
            flows ? conductance * (get(part->x, node) - get(part->x, other)) : conductance;
    }
    return sum[0] + sum[1];
}

KERNEL_INLINE void apply_run(int entity, const Row *row, ptrdiff_t first, ptrdiff_t count, int p,
                             const Part *parts)
{
    for (ptrdiff_t k = first; k < first + count; k++) {
        fetch_ahead(DIRECTIONS, parts[p].stencil, row->first + k);
        fetch_x(1, &parts[p], row, k);
        finish(1, &parts[p], row->first + k, entity,
               (vreal3){.x = sum_edges(true, entity, row, k, &parts[p])});
    }
}

static void apply(const EllipticBatch *batch, const void *x, void *y, const BatchUpdate *update,
                  void *scratch)
{
    Part parts[PARTS];
    split_into_parts(batch, x, y, update, NULL, parts);
    FOR_EACH_RUN(batch->n, apply_run, parts);
}

static void diagonal_run(int entity, const Row *row, ptrdiff_t first, ptrdiff_t count, int p,
                         const Part *parts)
{
    for (ptrdiff_t k = first; k < first + count; k++)
        put(parts[p].y, row->first + k, sum_edges(false, entity, row, k, &parts[p]));
}

static void diagonal(const EllipticBatch *batch, void *result)
{
    Part parts[PARTS];
    split_into_parts(batch, NULL, result, &(BatchUpdate){0}, NULL, parts);
    FOR_EACH_RUN(batch->n, diagonal_run, parts);
}

const EllipticKernels KERNEL_TABLE(laplace_kernels) = {prepare, diagonal, apply};
