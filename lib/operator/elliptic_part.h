// What the elliptic kernels share: how they walk a lattice, and what they do with a node's product.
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
    const vreal *x, *rhs, *weight, *owned, *coefficient, *stencil, *positions, *spin_shares;
    vreal *y, *scratch;
    real keep_x, keep_y, step;
    int weight_components;
} Part;

KERNEL_INLINE void finish(int components, const Part *part, ptrdiff_t node, int entity,
                          vreal3 product)
{
    vreal3 result = product;
    fetch_ahead(components, part->y, node);
    if (part->rhs) {
        fetch_ahead(components, part->rhs, node);
        result = sub3(load(components, part->rhs, node), product);
    }
    if (part->weight) {
        const int count = components == 1 ? 1 : part->weight_components;
        result = mul3(scale3(broadcast(part->step), get_weight(count, part->weight, node)), result);
        // Only the owner keeps anything, so that the result is additive.
        const vreal owned = entity == ENTITY_INTERIOR ? broadcast(1) : get(part->owned, entity);
        result = step3(result, part->keep_y * owned, load(components, part->y, node));
        result = step3(result, part->keep_x * owned, load(components, part->x, node));
    }
    store(components, part->y, node, result);
}

KERNEL_INLINE void split_into_parts(const EllipticBatch *batch, const void *x, void *y,
                                    const BatchUpdate *update, void *scratch, Part parts[PARTS])
{
    for (int p = 0; p < PARTS; p++)
        parts[p] = (Part){.x = part_of(x, p),
                          .rhs = part_of(update->rhs, p),
                          .weight = part_of(update->weight, p),
                          .weight_components = update->weight_components,
                          .owned = (const vreal *)batch->owned + p,
                          .coefficient = part_of(batch->coefficient, p),
                          .stencil = part_of(batch->stencil, p),
                          .spin_shares = part_of(batch->spin_shares, p),
                          .positions = part_of(batch->positions, p),
                          .y = (vreal *)y + p,
                          .scratch = scratch ? (vreal *)scratch + p : NULL,
                          .keep_x = (real)update->keep_x,
                          .keep_y = (real)update->keep_y,
                          .step = (real)(update->rhs ? update->step : -update->step)};
}

// Walking a patch --------------------------------------------------------------------------------
//
// A step goes `ahead` along some axes and `back` along others. Sets of axes have 1 for i, 2 for j
// and 4 for k.
enum { AXIS_I = 1, AXIS_J = 2, AXIS_K = 4, ALL_AXES = 7 };

// Whether a node of the entity has a neighbour that way within its patch.
KERNEL_INLINE bool reaches(int entity, int ahead, int back)
{
    return lattice_stays_inside(entity, (ahead & 1) - (back & 1),
                                (ahead >> 1 & 1) - (back >> 1 & 1), (ahead >> 2) - (back >> 2));
}

typedef struct {
    ptrdiff_t first, i, j;
    ptrdiff_t to_next_plane, to_last_plane;
} Row;

// How far a neighbour's number is from that of a node in the row. One of the sets must be empty.
KERNEL_INLINE ptrdiff_t step_of(const Row *row, int ahead, int back)
{
    return (ahead & AXIS_I ? row->to_next_plane : 0) + (ahead & AXIS_J ? row->j + 1 : 0) +
           (ahead & AXIS_K ? 1 : 0) - (back & AXIS_I ? row->to_last_plane : 0) -
           (back & AXIS_J ? row->j : 0) - (back & AXIS_K ? 1 : 0);
}

// The entries of a neighbour of node k, in an array with `entries` of them to a node. The compiler
// is kept from looking into the start of its row, which it would otherwise take apart.
KERNEL_INLINE const vreal *beside(int entries, const vreal *data, const Row *row, ptrdiff_t k,
                                  int ahead, int back)
{
    const vreal *start =
        data + PARTS * entries * (row->first + k + step_of(row, ahead & 3, back & 3));
    __asm__("" : "+r"(start));
    return start + PARTS * entries * step_of(row, ahead & AXIS_K, back & AXIS_K);
}

KERNEL_INLINE void next_row(Row *row)
{
    row->first += ++row->j;
    if (row->j > row->i)
        *row =
            (Row){row->first, row->i + 1, 0, row->to_next_plane + row->i + 2, row->to_next_plane};
}

// The row of x that is new to the cache.
KERNEL_INLINE void fetch_x(int components, const Part *part, const Row *row, ptrdiff_t k)
{
    fetch_ahead(components, part->x, row->first + k + step_of(row, AXIS_I | AXIS_J, 0));
}

// Calls function(entity, row, k, count, part, ...) on each run of like nodes. Every entity has a
// call of its own, so that the compiler drops what lies outside the patch. The parts take turns row
// by row, which keeps each array one stream.
#define FOR_EACH_RUN(n, function, ...)                                 \
    for (Row row = {.to_next_plane = 1}; row.i <= (n); next_row(&row)) \
        for (int p = 0; p < PARTS; p++)                                \
            if (row.i < (n) && row.j < row.i)                          \
                RUNS_OF_ROW(3, function, p, __VA_ARGS__);              \
            else if (row.j < row.i)                                    \
                RUNS_OF_ROW(2, function, p, __VA_ARGS__);              \
            else if (row.i < (n))                                      \
                RUNS_OF_ROW(1, function, p, __VA_ARGS__);              \
            else                                                       \
                RUNS_OF_ROW(0, function, p, __VA_ARGS__)

#define RUNS_OF_ROW(bits, function, ...)                        \
    do {                                                        \
        if ((bits) != 0 && row.j == 0) {                        \
            function(bits, &row, 0, 1, __VA_ARGS__);            \
            break;                                              \
        }                                                       \
        function((bits) | 4, &row, 0, 1, __VA_ARGS__);          \
        function((bits) | 12, &row, 1, row.j - 1, __VA_ARGS__); \
        function((bits) | 8, &row, row.j, 1, __VA_ARGS__);      \
    } while (0)

// Geometry ---------------------------------------------------------------------------------------

// From the gradients of i, j and k. Like those, it is times the root of the element's volume.
KERNEL_INLINE vreal3 basis_gradient(const vreal *gradients, int path, int vertex)
{
    const vreal3 none = {0};
    return sub3(vertex > 0 ? get3(gradients, PATH_AXES[path][vertex - 1]) : none,
                vertex < 3 ? get3(gradients, PATH_AXES[path][vertex]) : none);
}

// The viscous operator's diagonal entries for a basis function with the gradient g.
KERNEL_INLINE vreal3 unit_diagonal(vreal3 g)
{
    return add3((vreal3){dot3(g, g), dot3(g, g), dot3(g, g)}, mul3(g, g));
}
