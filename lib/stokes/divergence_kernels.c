#include "stokes/divergence_kernels.h"

#include "base/kernel.h"

#include <string.h>

enum { MOST_AT_ONCE = 4 };

KERNEL_INLINE vreal3 weights_of(const Coupling *coupling)
{
    const real *w = sizeof(real) == sizeof(float) ? (const real *)coupling->weight
                                                  : (const real *)coupling->wide_weight;
    return (vreal3){broadcast(w[0]), broadcast(w[1]), broadcast(w[2])};
}

KERNEL_INLINE vreal3 to_space(const vreal3 g[3], vreal3 lattice)
{
    return step3(step3(scale3(lattice.x, g[0]), lattice.y, g[1]), lattice.z, g[2]);
}

// One row of velocity nodes, in one part of the lanes.
typedef struct {
    int i, j, first, part;
    int pressure_rows[9];
} Row;

// The parts take turns row by row, which keeps each array one stream.
#define FOR_EACH_ROW(batch, row) for (Row row = first_row(); (row).i <= (batch).n; next_row(&(row)))

// Rows outside the patch get meaningless starts, which no column refers to.
KERNEL_INLINE void find_pressure_rows(Row *row)
{
    for (int r = 0; r < 9; r++)
        row->pressure_rows[r] = lattice_row(row->i / 2 + r / 3 - 1, row->j / 2 + r % 3 - 1);
}

KERNEL_INLINE void load_gradients(const DivergenceBatch *batch, const Row *row, vreal3 g[3])
{
    for (int a = 0; a < 3; a++)
        g[a] = get3((const vreal *)batch->gradients + row->part, a);
}

KERNEL_INLINE Row first_row(void)
{
    Row row = {0};
    find_pressure_rows(&row);
    return row;
}

KERNEL_INLINE void next_row(Row *row)
{
    row->part = (row->part + 1) % PARTS;
    if (row->part > 0)
        return;
    row->first += ++row->j;
    if (row->j > row->i)
        row->i++, row->j = 0;
    if (row->j % 2 == 0)
        find_pressure_rows(row);
}

KERNEL_INLINE int pressure_node(const Row *row, const Coupling *coupling, int k)
{
    return row->pressure_rows[coupling->row] + coupling->k + k / 2;
}

static void clear_pressure(DivergenceBatch batch, void *q)
{
    memset(q, 0, (size_t)lattice_row(batch.n / 2 + 1, 0) * LANES * sizeof(real));
}

// Between its ends, every other node of a row has the same column. This calls an inline function on
// up to four such nodes at once, from k on, so that they share the look-up of each entry.
#define FOR_LIKE_NODES(function, row, ...)        \
    for (int k = 0; k <= (row)->j; k++)           \
        if (k > 0 && k + 8 <= (row)->j) {         \
            function(4, row, k, __VA_ARGS__);     \
            function(4, row, k + 1, __VA_ARGS__); \
            k += 7;                               \
        } else if (k > 0 && k + 4 <= (row)->j) {  \
            function(2, row, k, __VA_ARGS__);     \
            function(2, row, k + 1, __VA_ARGS__); \
            k += 3;                               \
        } else                                    \
            function(1, row, k, __VA_ARGS__)

KERNEL_INLINE void add_divergence(int count, const Row *row, int k, const DivergenceBatch *batch,
                                  const vreal *velocity, vreal *q)
{
    vreal3 g[3], flow[MOST_AT_ONCE];
    load_gradients(batch, row, g);
#pragma GCC unroll 4
    for (int m = 0; m < count; m++) {
        const int node = row->first + k + 2 * m;
        fetch_ahead(3, velocity, node);
        const vreal3 u = get3(velocity, node);
        flow[m] = (vreal3){dot3(g[0], u), dot3(g[1], u), dot3(g[2], u)};
    }
    const Column *column = column_of(batch->columns, batch->n, row->i, row->j, k);
    for (const Coupling *c = column->entries, *end = c + column->count; c < end; c++) {
        const vreal3 w = weights_of(c);
        const ptrdiff_t node = pressure_node(row, c, k);
#pragma GCC unroll 4
        for (int m = 0; m < count; m++)
            put(q, node + m,
                get(q, node + m) + w.x * flow[m].x + w.y * flow[m].y + w.z * flow[m].z);
    }
}

static void apply(DivergenceBatch batch, const void *velocity, void *q)
{
    clear_pressure(batch, q);
    FOR_EACH_ROW (batch, row)
        FOR_LIKE_NODES(add_divergence, &row, &batch, (const vreal *)velocity + row.part,
                       (vreal *)q + row.part);
}

typedef struct {
    const vreal *p, *base, *weight;
    vreal *y;
    real factor;
} GradientPart;

KERNEL_INLINE void set_gradient(int count, const Row *row, int k, const DivergenceBatch *batch,
                                const GradientPart *part)
{
    vreal3 sum[MOST_AT_ONCE] = {0};
    const Column *column = column_of(batch->columns, batch->n, row->i, row->j, k);
    for (const Coupling *c = column->entries, *end = c + column->count; c < end; c++) {
        const vreal3 w = weights_of(c);
        const ptrdiff_t node = pressure_node(row, c, k);
#pragma GCC unroll 4
        for (int m = 0; m < count; m++)
            sum[m] = step3(sum[m], get(part->p, node + m), w);
    }
    vreal3 g[3];
    load_gradients(batch, row, g);
#pragma GCC unroll 4
    for (int m = 0; m < count; m++) {
        const int node = row->first + k + 2 * m;
        vreal3 y = to_space(g, scale3(broadcast(part->factor), sum[m]));
        if (part->base)
            y = add3(y, get3(part->base, node));
        if (part->weight)
            y = mul3(y, get_weight(batch->weight_components, part->weight, node));
        fetch_ahead(3, part->y, node);
        put3(part->y, node, y);
    }
}

static void apply_transpose(DivergenceBatch batch, double factor, const void *p, const void *base,
                            const void *weight, void *y)
{
    FOR_EACH_ROW (batch, row) {
        const GradientPart part = {(const vreal *)p + row.part, part_of(base, row.part),
                                   part_of(weight, row.part), (vreal *)y + row.part, (real)factor};
        FOR_LIKE_NODES(set_gradient, &row, &batch, &part);
    }
}

// The gradients, up to their sign, if all the lattice were like an element at node k.
KERNEL_INLINE void follow_curve(const DivergenceBatch *batch, const Row *row, int k, vreal3 g[3])
{
    const int i = MIN(row->i, batch->n - 1), j = MIN(row->j, batch->n - 1);
    k = MIN(k, batch->n - 1);
    const int path[4] = {lattice_row(i, j) + k, lattice_row(i + 1, j) + k,
                         lattice_row(i + 1, j + 1) + k, lattice_row(i + 1, j + 1) + k + 1};
    const vreal *positions = part_of(batch->positions, row->part);
    vreal3 edge[3];
    for (int a = 0; a < 3; a++)
        edge[a] = sub3(get3(positions, path[a + 1]), get3(positions, path[a]));
    for (int a = 0; a < 3; a++)
        g[a] = scale3(broadcast((real)1 / (6 * WEIGHT_UNITS)),
                      cross3(edge[(a + 1) % 3], edge[(a + 2) % 3]));
}

static void diagonal(DivergenceBatch batch, const Columns *others, const void *weights,
                     void *result)
{
    clear_pressure(batch, result);
    FOR_EACH_ROW (batch, row) {
        vreal *q = (vreal *)result + row.part;
        vreal3 g[3];
        load_gradients(&batch, &row, g);
        for (int k = 0; k <= row.j; k++) {
            if (batch.positions)
                follow_curve(&batch, &row, k, g);
            const vreal3 weight =
                get_weight(batch.weight_components, part_of(weights, row.part), row.first + k);
            const Column *column = column_of(batch.columns, batch.n, row.i, row.j, k);
            const Column *other = column_of(others, batch.n, row.i, row.j, k);
            for (int m = 0; m < column->count; m++) {
                const vreal3 a = to_space(g, weights_of(&column->entries[m]));
                const vreal3 b = to_space(g, weights_of(&other->entries[m]));
                const int node = pressure_node(&row, &column->entries[m], k);
                put(q, node, get(q, node) + absolute(dot3(mul3(weight, a), b)));
            }
        }
    }
}

const DivergenceKernels KERNEL_TABLE(divergence_kernels) = {apply, apply_transpose, diagonal};
