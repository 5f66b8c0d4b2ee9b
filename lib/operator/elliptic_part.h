// What the elliptic kernels for flat and for curved patches share.
#pragma once

#include "base/kernel.h"
#include "operator/elliptic_kernels.h"

// Scalar fields use only x; the compiler drops the rest.
KERNEL_INLINE vreal3 load(int components, const vreal *data, ptrdiff_t node)
{
    return components == 3 ? get3(data, node) : (vreal3){.x = get(data, node)};
}

KERNEL_INLINE void store(int components, vreal *data, ptrdiff_t node, vreal3 value)
{
    if (components == 3)
        put3(data, node, value);
    else
        put(data, node, value.x);
}

// The arrays of one part of the lanes.
typedef struct {
    const vreal *x, *rhs, *weight, *owned, *coefficient, *stencil, *gradients, *positions,
        *spin_shares;
    vreal *y, *scratch;
    real keep_x, keep_y, step;
    int plane; // the distance to the row of x that is new to the cache
} Part;

KERNEL_INLINE void finish(int components, const Part *part, int node, int entity, vreal3 product)
{
    vreal3 result = product;
    fetch_ahead(components, part->y, node);
    fetch_ahead(components, part->x, (ptrdiff_t)node + part->plane);
    if (part->rhs)
        fetch_ahead(components, part->rhs, node);
    if (part->weight)
        fetch_ahead(components, part->weight, node);
    if (part->rhs)
        result = sub3(load(components, part->rhs, node), product);
    if (part->weight) {
        // Only the owner keeps anything, so that the result is additive.
        const vreal owned = get(part->owned, entity);
        result = scale3(broadcast(part->step), mul3(load(components, part->weight, node), result));
        result = step3(result, part->keep_y * owned, load(components, part->y, node));
        result = step3(result, part->keep_x * owned, load(components, part->x, node));
    }
    store(components, part->y, node, result);
}

// Part p, for plane i.
KERNEL_INLINE Part part_at(const EllipticBatch *batch, const void *x, void *y,
                           const BatchUpdate *update, void *scratch, int i, int p)
{
    return (Part){.x = (const vreal *)x + p,
                  .rhs = part_of(update->rhs, p),
                  .weight = part_of(update->weight, p),
                  .owned = (const vreal *)batch->owned + p,
                  .coefficient = (const vreal *)batch->coefficient + p,
                  .stencil = part_of(batch->stencil, p),
                  .gradients = (const vreal *)batch->gradients + p,
                  .spin_shares = part_of(batch->spin_shares, p),
                  .positions = part_of(batch->positions, p),
                  .y = (vreal *)y + p,
                  .plane = (i + 1) * (i + 4) / 2,
                  .scratch = (vreal *)scratch + p,
                  .keep_x = (real)update->keep_x,
                  .keep_y = (real)update->keep_y,
                  .step = (real)(update->rhs ? update->step : -update->step)};
}

// The diagonal entries for a basis function with the gradient g.
KERNEL_INLINE vreal3 unit_diagonal(int components, vreal3 g)
{
    const vreal3 laplace = {dot3(g, g), dot3(g, g), dot3(g, g)};
    return components == 3 ? add3(laplace, mul3(g, g)) : laplace;
}
