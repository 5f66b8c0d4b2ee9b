#include "field/field_kernels.h"

#include "base/kernel.h"

// Calls an inline function with the number of components as a constant, to unroll its inner loops.
#define WITH_COMPONENTS(components, function, ...) \
    ((components) == 3 ? function(3, __VA_ARGS__) : function(1, __VA_ARGS__))

KERNEL_INLINE void sum_group(int components, const real *data, const CopyGroups *groups, size_t g,
                             real sum[3])
{
    for (int c = 0; c < components; c++)
        sum[c] = 0;
    for (int m = groups->start.items[g]; m < groups->start.items[g + 1]; m++)
        for (int c = 0; c < components; c++)
            sum[c] += data[layout_offset(groups->copies.items[m], components) + (size_t)c * LANES];
}

// Gives the first `takers` copies the sum, and the others zero.
KERNEL_INLINE void spread_group(int components, real *data, const CopyGroups *groups, size_t g,
                                const real sum[3], int takers)
{
    for (int m = groups->start.items[g]; m < groups->start.items[g + 1]; m++, takers--)
        for (int c = 0; c < components; c++)
            data[layout_offset(groups->copies.items[m], components) + (size_t)c * LANES] =
                takers > 0 ? sum[c] : 0;
}

KERNEL_INLINE void pack_with(int components, Field field, real *sums, real *messages)
{
    const Layout *layout = field.layout;
    for (size_t g = 0; g < layout->owns_shared.count; g++) {
        real sum[3];
        sum_group(components, field.array.data, &layout->shared, g, sum);
        for (int c = 0; c < components; c++)
            sums[g * components + c] = sum[c];
    }
    for (size_t s = 0; s < layout->sent.count; s++)
        for (int c = 0; c < components; c++)
            messages[s * components + c] = sums[(size_t)layout->sent.items[s] * components + c];
}

KERNEL_INLINE void sum_local_with(int components, Field field, int batch, bool to_all)
{
    const Layout *layout = field.layout;
    real *data = field.array.data;
    const real share = to_all;
    for (int p = layout->first_pair[batch]; p < layout->first_pair[batch + 1]; p += 2) {
        real *owner = data + layout_offset(layout->pairs.items[p], components);
        real *other = data + layout_offset(layout->pairs.items[p + 1], components);
        for (int c = 0; c < components * LANES; c += LANES) {
            const real sum = owner[c] + other[c];
            owner[c] = sum;
            other[c] = share * sum;
        }
    }
    for (int g = layout->first_local[batch]; g < layout->first_local[batch + 1]; g++) {
        real sum[3];
        sum_group(components, data, &layout->local, g, sum);
        spread_group(components, data, &layout->local, g, sum, to_all ? INT32_MAX : 1);
    }
}

KERNEL_INLINE void unpack_with(int components, Field field, const real *sums, bool to_all)
{
    const Layout *layout = field.layout;
    for (size_t g = 0; g < layout->owns_shared.count; g++) {
        real sum[3] = {0};
        for (int t = layout->terms.start.items[g]; t < layout->terms.start.items[g + 1]; t++)
            for (int c = 0; c < components; c++)
                sum[c] += sums[(size_t)layout->terms.copies.items[t] * components + c];
        spread_group(components, field.array.data, &layout->shared, g, sum,
                     to_all ? INT32_MAX : layout->owns_shared.items[g]);
    }
}

// A fine node lies midway between the coarse nodes at half its coordinates, rounded down and up.
// A node has `per_node` registers.
KERNEL_INLINE void interpolate_with(int per_node, vreal *fine, bool add, const vreal *coarse, int n)
{
    for (int i = 0; i <= n; i++)
        for (int j = 0; j <= i; j++) {
            const vreal *down = coarse + (ptrdiff_t)per_node * lattice_row(i / 2, j / 2);
            const vreal *up = coarse + (ptrdiff_t)per_node * lattice_row((i + 1) / 2, (j + 1) / 2);
            for (int k = 0; k <= j; k++)
                for (int c = 0; c < per_node; c++, fine++) {
                    const vreal value =
                        (real)0.5 * (down[k / 2 * per_node + c] + up[(k + 1) / 2 * per_node + c]);
                    *fine = add ? *fine + value : value;
                }
        }
}

KERNEL_INLINE void restrict_with(int per_node, vreal *coarse, const vreal *fine, int n)
{
    for (int i = 0; i <= n; i++)
        for (int j = 0; j <= i; j++) {
            vreal *down = coarse + (ptrdiff_t)per_node * lattice_row(i / 2, j / 2);
            vreal *up = coarse + (ptrdiff_t)per_node * lattice_row((i + 1) / 2, (j + 1) / 2);
            for (int k = 0; k <= j; k++)
                for (int c = 0; c < per_node; c++) {
                    const vreal half = (real)0.5 * *fine++;
                    down[k / 2 * per_node + c] += half;
                    up[(k + 1) / 2 * per_node + c] += half;
                }
        }
}

static void pack(Field field, void *sums, void *messages)
{
    WITH_COMPONENTS(field.components, pack_with, field, sums, messages);
}

static void sum_local(Field field, int batch, bool to_all)
{
    WITH_COMPONENTS(field.components, sum_local_with, field, batch, to_all);
}

static void unpack(Field field, const void *sums, bool to_all)
{
    WITH_COMPONENTS(field.components, unpack_with, field, sums, to_all);
}

static void interpolate(void *fine, bool add, const void *coarse, int fine_n, int components)
{
    if (components == 3)
        interpolate_with(3 * PARTS, fine, add, coarse, fine_n);
    else
        interpolate_with(PARTS, fine, add, coarse, fine_n);
}

static void add_restricted(void *coarse, const void *fine, int fine_n, int components)
{
    if (components == 3)
        restrict_with(3 * PARTS, coarse, fine, fine_n);
    else
        restrict_with(PARTS, coarse, fine, fine_n);
}

const FieldKernels KERNEL_TABLE(field_kernels) = {pack, sum_local, unpack, interpolate,
                                                  add_restricted};
