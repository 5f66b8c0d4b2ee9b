#include "field/field_kernels.h"

#include "base/kernel.h"

// Calls an inline function with the number of components as a constant, to unroll its inner loops.
#define WITH_COMPONENTS(components, function, ...) \
    ((components) == 3 ? function(3, __VA_ARGS__) : function(1, __VA_ARGS__))

KERNEL_INLINE void sum_group(int components, Merge merge, const real *data,
                             const CopyGroups *groups, size_t g, real sum[3])
{
    for (int c = 0; c < components; c++)
        sum[c] = 0;
    const int *start = groups->start.items + g;
    for (int m = start[0]; m < (merge == MERGE_KEEP_OWNER ? start[0] + 1 : start[1]); m++)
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

KERNEL_INLINE void sum_shared_with(int components, Field field, real *sums)
{
    const Layout *layout = field.layout;
    for (size_t g = 0; g < layout->owns_shared.count; g++) {
        real sum[3];
        sum_group(components, MERGE_TO_ALL, field.array.data, &layout->shared, g, sum);
        for (int c = 0; c < components; c++)
            sums[g * components + c] = sum[c];
    }
}

KERNEL_INLINE void spread_shared_with(int components, Field field, const real *sums, bool to_all)
{
    const Layout *layout = field.layout;
    for (size_t g = 0; g < layout->owns_shared.count; g++)
        spread_group(components, field.array.data, &layout->shared, g, sums + g * components,
                     to_all ? INT32_MAX : layout->owns_shared.items[g]);
}

KERNEL_INLINE void carry_with(int components, Carry how, real *sums, const int *nodes, int count,
                              real *message)
{
    for (const int *node = nodes; node < nodes + count; node++)
        for (int c = 0; c < components; c++, message++) {
            real *sum = &sums[(size_t)*node * components + c];
            if (how == CARRY_OUT)
                *message = *sum;
            else
                *sum = how == CARRY_ADD ? *sum + *message : *message;
        }
}

// One part of the lanes on one side of a seam, and those of them that meet a part on the other.
typedef struct {
    vreal *data;
    const int *nodes;
    vindex partner, meets;
} Hem;

KERNEL_INLINE Hem hem_of(Field field, const Seam *seam, int side, const int parts[2])
{
    typedef int Lanes __attribute__((vector_size(WIDTH * sizeof(int)), aligned(sizeof(int))));
    const Layout *layout = field.layout;
    const Lanes lanes = ((const Lanes *)seam->partner[side])[parts[side]] - WIDTH * parts[!side];
    const vindex partner = __builtin_convertvector(lanes, vindex);
    const ptrdiff_t first = (ptrdiff_t)seam->batch[side] * layout->node_count * field.components;
    return (Hem){(vreal *)field.array.data + PARTS * first + parts[side],
                 layout->face_nodes + (ptrdiff_t)seam->face[side] * layout->face_node_count,
                 partner & (WIDTH - 1), (partner & -WIDTH) == 0};
}

// A face's nodes are too far apart for the processor to guess the next.
enum { NODES_AHEAD = 8 };

// The two sides may be different lanes of the same vectors.
KERNEL_INLINE void sew_parts(int components, Merge merge, Field field, const Seam *seam,
                             const int parts[2])
{
    const Hem owner = hem_of(field, seam, OWNER, parts), other = hem_of(field, seam, OTHER, parts);
    for (int m = 0, count = field.layout->face_node_count; m < count; m++) {
        vreal *a = owner.data + (ptrdiff_t)PARTS * components * owner.nodes[m];
        vreal *b = other.data + (ptrdiff_t)PARTS * components * other.nodes[m];
        const int later = MIN(m + NODES_AHEAD, count - 1);
#pragma GCC unroll 3
        for (int c = 0; c < components; c++) {
            __builtin_prefetch(owner.data +
                               PARTS * ((ptrdiff_t)components * owner.nodes[later] + c));
            __builtin_prefetch(other.data +
                               PARTS * ((ptrdiff_t)components * other.nodes[later] + c));
            if (merge != MERGE_KEEP_OWNER)
                put(a, c, get(a, c) + only(owner.meets, permute(get(b, c), owner.partner)));
            const vreal share =
                merge == MERGE_TO_ALL ? permute(get(a, c), other.partner) : (vreal){0};
            put(b, c, either(other.meets, share, get(b, c)));
        }
    }
}

KERNEL_INLINE void sew(int components, Merge merge, Field field, const Seam *seam)
{
    uint64_t meetings = PARTS == 1;
    for (int lane = 0; PARTS > 1 && lane < LANES; lane++)
        if (seam->partner[OWNER][lane] != NO_PARTNER)
            meetings |= (uint64_t)1 << (lane / WIDTH * PARTS + seam->partner[OWNER][lane] / WIDTH);
    for (; meetings; meetings &= meetings - 1) {
        const int meeting = __builtin_ctzll(meetings);
        sew_parts(components, merge, field, seam, (int[]){meeting / PARTS, meeting % PARTS});
    }
}

KERNEL_INLINE void merge_local_with(int components, Merge merge, Field field, int batch)
{
    const Layout *layout = field.layout;
    const Seams *seams = layout->domain->seams;
    for (int s = seams->first[batch]; s < seams->first[batch + 1] && layout->face_node_count > 0;
         s++)
        sew(components, merge, field, &seams->all.items[s]);
    for (int g = layout->first_local[batch]; g < layout->first_local[batch + 1]; g++) {
        real sum[3];
        sum_group(components, merge, field.array.data, &layout->local, g, sum);
        spread_group(components, field.array.data, &layout->local, g, sum,
                     merge == MERGE_TO_ALL ? INT32_MAX : 1);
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

static void merge_local(Field field, int batch, Merge merge)
{
    if (merge == MERGE_TO_ALL)
        WITH_COMPONENTS(field.components, merge_local_with, MERGE_TO_ALL, field, batch);
    else
        WITH_COMPONENTS(field.components, merge_local_with, merge, field, batch);
}

static void sum_shared(Field field, void *sums)
{
    WITH_COMPONENTS(field.components, sum_shared_with, field, sums);
}

static void spread_shared(Field field, const void *sums, bool to_all)
{
    WITH_COMPONENTS(field.components, spread_shared_with, field, sums, to_all);
}

static void carry(Carry how, int components, void *sums, const int *nodes, int count, void *message)
{
    WITH_COMPONENTS(components, carry_with, how, sums, nodes, count, message);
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

static void weigh(void *y, double a, const void *weight, int weight_components, const void *x,
                  int components, int node_count)
{
    for (ptrdiff_t node = 0; node < node_count; node++)
        for (int c = 0; c < components; c++)
            for (int part = 0; part < PARTS; part++) {
                const ptrdiff_t entry = components * node + c;
                const vreal w = get(part_of(weight, part), weight_components == 1 ? node : entry);
                put((vreal *)y + part, entry, (real)a * w * get(part_of(x, part), entry));
            }
}

const FieldKernels KERNEL_TABLE(field_kernels) = {merge_local, sum_shared,     spread_shared, carry,
                                                  interpolate, add_restricted, weigh};
