// The viscous operator on a curved patch, element by element; see cube_kernel.h.
//
// With the normals N of an element's faces, its gradient is G / det, where G sums the differences
// from corner 0 times N. It pulls on a corner with the force eta / (6 |det|) (G + G^T) N. That
// factor is the stored coefficient. As on flat patches, a translation gives exactly no force.
#include "operator/cube_kernel.h"
#include "operator/elliptic_part.h"

#include <assert.h>
#include <string.h>

// By rows.
typedef struct {
    vreal3 x, y, z;
} Tensor;

KERNEL_INLINE ptrdiff_t slot_of(const Cube *cube, int position)
{
    return PATHS * cube_node(cube, 0) + ring_path(position);
}

KERNEL_INLINE Tensor stress_of(bool spin, const Part *part, ptrdiff_t slot, Tensor g)
{
    const vreal k = get(part->coefficient, slot), twice = k + k;
    const vreal xy = k * (g.x.y + g.y.x), yz = k * (g.y.z + g.z.y), zx = k * (g.z.x + g.x.z);
    if (!spin)
        return (Tensor){{twice * g.x.x, xy, zx}, {xy, twice * g.y.y, yz}, {zx, yz, twice * g.z.z}};
    const vreal3 w = scale3(k * get(part->spin_shares, slot),
                            (vreal3){g.y.z - g.z.y, g.z.x - g.x.z, g.x.y - g.y.x});
    return (Tensor){{twice * g.x.x, xy + w.z, zx - w.y},
                    {xy - w.z, twice * g.y.y, yz + w.x},
                    {zx + w.y, yz - w.x, twice * g.z.z}};
}

// force + s n
KERNEL_INLINE vreal3 pull(vreal3 force, const Tensor *s, vreal3 n)
{
    return (vreal3){force.x + s->x.x * n.x + s->x.y * n.y + s->x.z * n.z,
                    force.y + s->y.x * n.x + s->y.y * n.y + s->y.z * n.z,
                    force.z + s->z.x * n.x + s->z.y * n.y + s->z.z * n.z};
}

KERNEL_INLINE void add_to(vreal *sums, ptrdiff_t node, vreal3 value)
{
    put3(sums, node, add3(get3(sums, node), value));
}

KERNEL_INLINE void add_forces(const Cube *cube, bool spin, const Part *part)
{
    const Axle axle = axle_of(cube, part->positions);
    fetch_ahead(3, part->x, cube_node(cube, 7));
    fetch_ahead(PATHS, part->coefficient + PARTS * slot_of(cube, 0), 0);
    const vreal3 origin = get3(part->x, cube_node(cube, 0));
    const vreal3 du = sub3(get3(part->x, cube_node(cube, 7)), origin);
    Spoke a = spoke_of(cube, &axle, cube->first);
    vreal3 da = sub3(get3(part->x, a.node), origin);
    const vreal3 nothing = empty_sum3();
    vreal3 on_a = nothing, on_ring = nothing, on_end = nothing;
    FOR_EACH_ON_RING (cube, position) {
        const Spoke b = spoke_of(cube, &axle, position + 1);
        const vreal3 db = sub3(get3(part->x, b.node), origin);
        const vreal3 end = cross3(a.along, b.along);
        const Tensor g = {step3(step3(scale3(da.x, b.across), -db.x, a.across), du.x, end),
                          step3(step3(scale3(da.y, b.across), -db.y, a.across), du.y, end),
                          step3(step3(scale3(da.z, b.across), -db.z, a.across), du.z, end)};
        const Tensor s = stress_of(spin, part, slot_of(cube, position), g);
        on_a = pull(on_a, &s, b.across);
        add_to(part->scratch, a.node, on_a);
        on_ring = add3(on_ring, on_a);
        on_end = pull(on_end, &s, end);
        on_a = pull(nothing, &s, negate3(a.across));
        a = b, da = db;
    }
    add_to(part->scratch, a.node, on_a);
    add_to(part->scratch, cube_node(cube, 7), on_end);
    add_to(part->scratch, cube_node(cube, 0), negate3(add3(add3(on_ring, on_a), on_end)));
}

// The forces gather in the scratch array, which is left as zero again.
KERNEL_INLINE void apply_plane(bool spin, const Part *part, int n, int i)
{
    if (i < n)
        FOR_EACH_CUBE(i, add_forces, spin, part);
    for (int j = 0, node = lattice_row(i, 0); j <= i; j++)
        for (int k = 0; k <= j; k++, node++) {
            finish(3, part, node, lattice_entity(n, i, j, k), get3(part->scratch, node));
            put3(part->scratch, node, (vreal3){0});
        }
}

static void apply(const EllipticBatch *batch, const void *x, void *y, const BatchUpdate *update,
                  void *scratch)
{
    assert(batch->positions);
    Part parts[PARTS];
    split_into_parts(batch, x, y, update, scratch, parts);
    for (int i = 0; i <= batch->n; i++)
        for (int p = 0; p < PARTS; p++)
            if (batch->spin_shares)
                apply_plane(true, &parts[p], batch->n, i);
            else
                apply_plane(false, &parts[p], batch->n, i);
}

// Without the resistance to spin, which is small.
static void add_diagonal(const Cube *cube, const EllipticBatch *batch, int part, vreal *diagonal)
{
    const Axle axle = axle_of(cube, part_of(batch->positions, part));
    for (int position = cube->first; position < cube->first + cube->count; position++) {
        const Spoke a = spoke_of(cube, &axle, position), b = spoke_of(cube, &axle, position + 1);
        const vreal3 end = cross3(a.along, b.along);
        const vreal3 normals[4] = {add3(sub3(b.across, a.across), end), b.across, a.across, end};
        const ptrdiff_t nodes[4] = {cube_node(cube, 0), a.node, b.node, cube_node(cube, 7)};
        const vreal coefficient = get(part_of(batch->coefficient, part), slot_of(cube, position));
        for (int v = 0; v < 4; v++)
            add_to(diagonal, nodes[v], scale3(coefficient, unit_diagonal(normals[v])));
    }
}

static void diagonal(const EllipticBatch *batch, void *result)
{
    memset(result, 0, (size_t)lattice_row(batch->n + 1, 0) * 3 * LANES * sizeof(real));
    for (int i = 0; i < batch->n; i++)
        for (int part = 0; part < PARTS; part++)
            FOR_EACH_CUBE(i, add_diagonal, batch, part, (vreal *)result + part);
}

static void divide_by_determinants(const Cube *cube, const vreal *positions, vreal *coefficient)
{
    const Axle axle = axle_of(cube, positions);
    for (int position = cube->first; position < cube->first + cube->count; position++) {
        const Spoke a = spoke_of(cube, &axle, position), b = spoke_of(cube, &axle, position + 1);
        const vreal size = 6 * absolute(dot3(a.along, b.across));
        const vreal unused = __builtin_convertvector(size == 0, vreal); // -1 in such lanes
        put(coefficient, slot_of(cube, position),
            get(coefficient, slot_of(cube, position)) / (size - unused));
    }
}

static void prepare(const EllipticBatch *batch)
{
    for (int i = 0; i < batch->n; i++)
        for (int part = 0; part < PARTS; part++)
            FOR_EACH_CUBE(i, divide_by_determinants, part_of(batch->positions, part),
                          (vreal *)batch->coefficient + part);
}

const EllipticKernels KERNEL_TABLE(curved_elliptic_kernels) = {prepare, diagonal, apply};
