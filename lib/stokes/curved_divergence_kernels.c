// An element's volume is |det| / 6, and the gradient of a basis function N / det; see
// cube_kernel.h. So each of its four pressures couples to a velocity by -sign(det) N / 24.
#include "stokes/curved_divergence_kernels.h"

#include "operator/cube_kernel.h"

// A patch's elements all have the orientation of its first.
KERNEL_INLINE vreal coupling_of(const vreal *positions)
{
    const Cube first = {.rows = {0, 1, 0, 2}};
    const Axle axle = axle_of(&first, positions);
    const vreal det = dot3(spoke_of(&first, &axle, 0).along, spoke_of(&first, &axle, 1).across);
    return sign(det) / -24;
}

KERNEL_INLINE void add_scalar(vreal *q, ptrdiff_t node, vreal value)
{
    put(q, node, get(q, node) + value);
}

KERNEL_INLINE void add_vector(vreal *y, ptrdiff_t node, vreal3 value)
{
    put3(y, node, add3(get3(y, node), value));
}

KERNEL_INLINE void cube_divergence(const Cube *cube, const vreal *positions, vreal coupling,
                                   const vreal *u, vreal *q)
{
    const Axle axle = axle_of(cube, positions);
    fetch_ahead(3, u, cube_node(cube, 7));
    const vreal3 origin = get3(u, cube_node(cube, 0));
    const vreal3 du = sub3(get3(u, cube_node(cube, 7)), origin);
    Spoke a = spoke_of(cube, &axle, cube->first);
    vreal3 da = sub3(get3(u, a.node), origin);
    vreal before = empty_sum3().x, all = before;
    FOR_EACH_ON_RING (cube, position) {
        const Spoke b = spoke_of(cube, &axle, position + 1);
        const vreal3 db = sub3(get3(u, b.node), origin);
        const vreal flux = coupling * (dot3(da, b.across) - dot3(db, a.across) +
                                       dot3(du, cross3(a.along, b.along)));
        add_scalar(q, a.node, before + flux);
        all += flux;
        a = b, da = db, before = flux;
    }
    add_scalar(q, a.node, before);
    add_scalar(q, cube_node(cube, 0), all);
    add_scalar(q, cube_node(cube, 7), all);
}

static void add_divergence(int n, const void *positions, const void *u, void *q)
{
    for (int i = 0; i < n; i++)
        for (int part = 0; part < PARTS; part++) {
            const vreal *at = (const vreal *)positions + part, coupling = coupling_of(at);
            FOR_EACH_CUBE(i, cube_divergence, at, coupling, (const vreal *)u + part,
                          (vreal *)q + part);
        }
}

KERNEL_INLINE void cube_gradient(const Cube *cube, const vreal *positions, vreal coupling,
                                 const vreal *p, vreal *y)
{
    const Axle axle = axle_of(cube, positions);
    const vreal ends = get(p, cube_node(cube, 0)) + get(p, cube_node(cube, 7));
    Spoke a = spoke_of(cube, &axle, cube->first);
    vreal3 on_a = empty_sum3(), on_ring = on_a, on_end = on_a;
    FOR_EACH_ON_RING (cube, position) {
        const Spoke b = spoke_of(cube, &axle, position + 1);
        const vreal push = coupling * (ends + get(p, a.node) + get(p, b.node));
        on_a = step3(on_a, push, b.across);
        add_vector(y, a.node, on_a);
        on_ring = add3(on_ring, on_a);
        on_end = step3(on_end, push, cross3(a.along, b.along));
        on_a = scale3(-push, a.across);
        a = b;
    }
    add_vector(y, a.node, on_a);
    add_vector(y, cube_node(cube, 7), on_end);
    add_vector(y, cube_node(cube, 0), negate3(add3(add3(on_ring, on_a), on_end)));
}

static void add_gradient(int n, const void *positions, double factor, const void *p, void *y)
{
    for (int i = 0; i < n; i++)
        for (int part = 0; part < PARTS; part++) {
            const vreal *at = (const vreal *)positions + part;
            const vreal coupling = (real)factor * coupling_of(at);
            FOR_EACH_CUBE(i, cube_gradient, at, coupling, (const vreal *)p + part,
                          (vreal *)y + part);
        }
}

const CurvedDivergenceKernels KERNEL_TABLE(curved_divergence_kernels) = {add_divergence,
                                                                         add_gradient};
