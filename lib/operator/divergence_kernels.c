#include "operator/divergence_kernels.h"

#include "base/kernel.h"

#include <string.h>

KERNEL_INLINE vreal3 weights_of(const Coupling *coupling)
{
    const real *w = sizeof(real) == sizeof(float) ? (const real *)coupling->weight
                                                  : (const real *)coupling->wide_weight;
    return (vreal3){broadcast(w[0]), broadcast(w[1]), broadcast(w[2])};
}

// Rows outside the patch get meaningless starts, which no column refers to.
KERNEL_INLINE void pressure_rows(int i, int j, int rows[9])
{
    for (int r = 0; r < 9; r++)
        rows[r] = lattice_row(i / 2 + r / 3 - 1, j / 2 + r % 3 - 1);
}

KERNEL_INLINE vreal3 to_space(const vreal3 g[3], vreal3 lattice)
{
    return step3(step3(scale3(lattice.x, g[0]), lattice.y, g[1]), lattice.z, g[2]);
}

static void apply(DivergenceBatch batch, const void *velocity, void *result)
{
    const vreal3 *u = velocity, *gradients = batch.gradients;
    const vreal3 g[3] = {gradients[0], gradients[1], gradients[2]};
    vreal *q = result;
    memset(q, 0, (size_t)lattice_row(batch.n / 2 + 1, 0) * sizeof *q);
    for (int i = 0; i <= batch.n; i++)
        for (int j = 0; j <= i; j++) {
            int rows[9];
            pressure_rows(i, j, rows);
            for (int k = 0; k <= j; k++, u++) {
                const vreal3 flow = {dot3(g[0], *u), dot3(g[1], *u), dot3(g[2], *u)};
                const Column *column = column_of(batch.columns, batch.n, i, j, k);
                for (const Coupling *c = column->entries; c < column->entries + column->count; c++)
                    q[rows[c->row] + c->k + k / 2] += dot3(weights_of(c), flow);
            }
        }
}

static void apply_transpose(DivergenceBatch batch, double factor, const void *pressure,
                            const void *base, const void *weight, void *result)
{
    const vreal *p = pressure;
    vreal3 g[3];
    for (int a = 0; a < 3; a++)
        g[a] = scale3(broadcast((real)factor), ((const vreal3 *)batch.gradients)[a]);
    for (int i = 0, node = 0; i <= batch.n; i++)
        for (int j = 0; j <= i; j++) {
            int rows[9];
            pressure_rows(i, j, rows);
            for (int k = 0; k <= j; k++, node++) {
                const Column *column = column_of(batch.columns, batch.n, i, j, k);
                vreal3 sum = {0};
                for (const Coupling *c = column->entries; c < column->entries + column->count; c++)
                    sum = step3(sum, p[rows[c->row] + c->k + k / 2], weights_of(c));
                vreal3 y = to_space(g, sum);
                if (base)
                    y = add3(y, ((const vreal3 *)base)[node]);
                if (weight)
                    y = mul3(y, ((const vreal3 *)weight)[node]);
                ((vreal3 *)result)[node] = y;
            }
        }
}

static void diagonal(DivergenceBatch batch, const Columns *others, const void *weights, void *result)
{
    const vreal3 *weight = weights;
    vreal *q = result;
    memset(q, 0, (size_t)lattice_row(batch.n / 2 + 1, 0) * sizeof *q);
    for (int i = 0; i <= batch.n; i++)
        for (int j = 0; j <= i; j++) {
            int rows[9];
            pressure_rows(i, j, rows);
            for (int k = 0; k <= j; k++, weight++) {
                const Column *column = column_of(batch.columns, batch.n, i, j, k);
                const Column *other = column_of(others, batch.n, i, j, k);
                for (int m = 0; m < column->count; m++) {
                    const Coupling *c = &column->entries[m];
                    const vreal3 entry = mul3(*weight, to_space(batch.gradients, weights_of(c)));
                    q[rows[c->row] + c->k + k / 2] += absolute(dot3(entry, to_space(batch.gradients, weights_of(&other->entries[m]))));
                }
            }
        }
}

const DivergenceKernels KERNEL_TABLE(divergence_kernels) = {apply, apply_transpose, diagonal};
