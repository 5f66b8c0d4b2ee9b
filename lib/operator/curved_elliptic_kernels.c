// The elliptic operators on a curved patch, element by element; see cube_kernel.h.
//
// With the normals N of an element's faces, its gradient is G / det, where G sums the differences
// from corner 0 times N. It pulls on a corner with the force eta / (6 |det|) (G + G^T) N. That
// factor is the stored coefficient. As on flat patches, a translation gives exactly no force.
#include "operator/cube_kernel.h"
#include "operator/elliptic_part.h"

#include <string.h>

typedef struct {
    vreal xx, yy, zz, xy, yz, xz;
} Stress;

KERNEL_INLINE ptrdiff_t slot_of(const Cube *cube, int position)
{
    return elliptic_slot(cube->i, cube->j, cube->k, ring_path(position));
}

// `rows` are the gradients of the components. A scalar's flux takes the place of the first row.
KERNEL_INLINE Stress stress_of(int components, vreal coefficient, const vreal3 rows[3])
{
    if (components == 1) {
        const vreal3 flux = scale3(coefficient, rows[0]);
        return (Stress){.xx = flux.x, .xy = flux.y, .xz = flux.z};
    }
    const vreal twice = coefficient + coefficient;
    return (Stress){twice * rows[0].x,
                    twice * rows[1].y,
                    twice * rows[2].z,
                    coefficient * (rows[0].y + rows[1].x),
                    coefficient * (rows[1].z + rows[2].y),
                    coefficient * (rows[0].z + rows[2].x)};
}

// force + s n
KERNEL_INLINE vreal3 pull(vreal3 force, const Stress *s, vreal3 n)
{
    return (vreal3){force.x + s->xx * n.x + s->xy * n.y + s->xz * n.z,
                    force.y + s->xy * n.x + s->yy * n.y + s->yz * n.z,
                    force.z + s->xz * n.x + s->yz * n.y + s->zz * n.z};
}

KERNEL_INLINE void add_to(int components, vreal *sums, ptrdiff_t node, vreal3 value)
{
    store(components, sums, node, add3(load(components, sums, node), value));
}

KERNEL_INLINE void add_forces(const Cube *cube, int components, const Part *part)
{
    const Axle axle = axle_of(cube, part->positions);
    fetch_ahead(components, part->x, cube_node(cube, 7));
    fetch_ahead(PATHS, part->coefficient + PARTS * slot_of(cube, 0), 0);
    const vreal3 origin = load(components, part->x, cube_node(cube, 0));
    const vreal3 du = sub3(load(components, part->x, cube_node(cube, 7)), origin);
    Spoke a = spoke_of(cube, &axle, cube->first);
    vreal3 da = sub3(load(components, part->x, a.node), origin);
    const vreal3 nothing = empty_sum3();
    vreal3 on_a = nothing, on_ring = nothing, on_end = nothing;
    FOR_EACH_ON_RING (cube, position) {
        const Spoke b = spoke_of(cube, &axle, position + 1);
        const vreal3 db = sub3(load(components, part->x, b.node), origin);
        const vreal3 end = cross3(a.along, b.along);
        const vreal3 rows[3] = {step3(step3(scale3(da.x, b.across), -db.x, a.across), du.x, end),
                                step3(step3(scale3(da.y, b.across), -db.y, a.across), du.y, end),
                                step3(step3(scale3(da.z, b.across), -db.z, a.across), du.z, end)};
        const Stress s =
            stress_of(components, get(part->coefficient, slot_of(cube, position)), rows);
        on_a = pull(on_a, &s, b.across);
        add_to(components, part->scratch, a.node, on_a);
        on_ring = add3(on_ring, on_a);
        on_end = pull(on_end, &s, end);
        on_a = pull(nothing, &s, negate3(a.across));
        a = b, da = db;
    }
    add_to(components, part->scratch, a.node, on_a);
    add_to(components, part->scratch, cube_node(cube, 7), on_end);
    add_to(components, part->scratch, cube_node(cube, 0),
           negate3(add3(add3(on_ring, on_a), on_end)));
}

// The forces gather in the scratch array, which is left as zero again.
KERNEL_INLINE void apply_plane(int components, const Part *part, int n, int i)
{
    if (i < n)
        FOR_EACH_CUBE(i, add_forces, components, part);
    for (int j = 0, node = lattice_row(i, 0); j <= i; j++)
        for (int k = 0; k <= j; k++, node++) {
            finish(components, part, node, lattice_entity(n, i, j, k),
                   load(components, part->scratch, node));
            store(components, part->scratch, node, (vreal3){0});
        }
}

static void apply(const EllipticBatch *batch, const void *x, void *y, const BatchUpdate *update,
                  void *scratch)
{
    for (int i = 0; i <= batch->n; i++)
        for (int p = 0; p < PARTS; p++) {
            const Part part = part_at(batch, x, y, update, scratch, i, p);
            if (batch->components == 3)
                apply_plane(3, &part, batch->n, i);
            else
                apply_plane(1, &part, batch->n, i);
        }
}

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
            add_to(batch->components, diagonal, nodes[v],
                   scale3(coefficient, unit_diagonal(batch->components, normals[v])));
    }
}

static void diagonal(const EllipticBatch *batch, void *result)
{
    memset(result, 0,
           (size_t)lattice_row(batch->n + 1, 0) * batch->components * LANES * sizeof(real));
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
