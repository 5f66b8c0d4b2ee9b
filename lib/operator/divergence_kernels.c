#include "operator/divergence_kernels.h"

#include "base/kernel.h"

#include <string.h>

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
    vreal3 g[3];
} Row;

// Visits the rows plane by plane, so that each part after the first finds its data in cache.
#define FOR_EACH_ROW(batch, row)                                                              \
    for (int plane = 0; plane < ((batch).n + 1) * PARTS; plane++)                             \
        for (Row row = first_row(&(batch), plane / PARTS, plane % PARTS); (row).j <= (row).i; \
             next_row(&(row)))

// Rows outside the patch get meaningless starts, which no column refers to.
KERNEL_INLINE void find_pressure_rows(Row *row)
{
    for (int r = 0; r < 9; r++)
        row->pressure_rows[r] = lattice_row(row->i / 2 + r / 3 - 1, row->j / 2 + r % 3 - 1);
}

KERNEL_INLINE Row first_row(const DivergenceBatch *batch, int i, int part)
{
    const vreal *g = part_of(batch->gradients, part);
    Row row = {i, 0, lattice_row(i, 0), part, .g = {get3(g, 0), get3(g, 1), get3(g, 2)}};
    find_pressure_rows(&row);
    return row;
}

KERNEL_INLINE void next_row(Row *row)
{
    row->first += ++row->j;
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

static void apply(DivergenceBatch batch, const void *velocity, void *result)
{
    clear_pressure(batch, result);
    FOR_EACH_ROW (batch, row) {
        vreal *q = (vreal *)result + row.part;
        for (int k = 0; k <= row.j; k++) {
            const vreal3 u = get3((const vreal *)velocity + row.part, row.first + k);
            const vreal3 flow = {dot3(row.g[0], u), dot3(row.g[1], u), dot3(row.g[2], u)};
            const Column *column = column_of(batch.columns, batch.n, row.i, row.j, k);
            for (const Coupling *c = column->entries, *end = c + column->count; c < end; c++) {
                const int node = pressure_node(&row, c, k);
                put(q, node, get(q, node) + dot3(weights_of(c), flow));
            }
        }
    }
}

static void apply_transpose(DivergenceBatch batch, double factor, const void *pressure,
                            const void *base, const void *weight, void *result)
{
    FOR_EACH_ROW (batch, row) {
        const vreal *p = (const vreal *)pressure + row.part;
        for (int k = 0; k <= row.j; k++) {
            const Column *column = column_of(batch.columns, batch.n, row.i, row.j, k);
            vreal3 sum = {0};
            for (const Coupling *c = column->entries, *end = c + column->count; c < end; c++)
                sum = step3(sum, get(p, pressure_node(&row, c, k)), weights_of(c));
            vreal3 y = scale3(broadcast((real)factor), to_space(row.g, sum));
            if (base)
                y = add3(y, get3(part_of(base, row.part), row.first + k));
            if (weight)
                y = mul3(y, get3(part_of(weight, row.part), row.first + k));
            put3((vreal *)result + row.part, row.first + k, y);
        }
    }
}

static void diagonal(DivergenceBatch batch, const Columns *others, const void *weights,
                     void *result)
{
    clear_pressure(batch, result);
    FOR_EACH_ROW (batch, row) {
        vreal *q = (vreal *)result + row.part;
        for (int k = 0; k <= row.j; k++) {
            const vreal3 weight = get3((const vreal *)weights + row.part, row.first + k);
            const Column *column = column_of(batch.columns, batch.n, row.i, row.j, k);
            const Column *other = column_of(others, batch.n, row.i, row.j, k);
            for (int m = 0; m < column->count; m++) {
                const vreal3 a = to_space(row.g, weights_of(&column->entries[m]));
                const vreal3 b = to_space(row.g, weights_of(&other->entries[m]));
                const int node = pressure_node(&row, &column->entries[m], k);
                put(q, node, get(q, node) + absolute(dot3(mul3(weight, a), b)));
            }
        }
    }
}

const DivergenceKernels KERNEL_TABLE(divergence_kernels) = {apply, apply_transpose, diagonal};
