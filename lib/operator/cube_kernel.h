// How the kernels for curved patches walk a lattice, and form its geometry on the way.
//
// A cube's corners are sets of steps: 1 for i, 2 for j, 4 for k. Its six elements all have the
// diagonal D from corner 0 to corner 7, and each has two neighbours on the ring of the others:
//
//          3 --- 2
//         /       \          seen along the diagonal
//        1   0,7   6
//         \       /
//          5 --- 4
//
// With the spokes a and b from corner 0 to those two, the basis functions of a, b and D have the
// gradients b x D, -a x D and a x b, over the determinant D . (a x b). Neighbours share a product
// with D, so a cube takes twelve cross products. All its elements have the same orientation.
#pragma once

#include "base/kernel.h"
#include "mesh/lattice.h"

enum { RING = 6 };

// The cube's elements are those from ring position `first` on.
typedef struct {
    int first, count;
    int k;
    int rows[4]; // the nodes at corners 0 to 3
} Cube;

KERNEL_INLINE ptrdiff_t cube_node(const Cube *cube, int corner)
{
    return (ptrdiff_t)cube->rows[corner & 3] + cube->k + (corner >> 2);
}

KERNEL_INLINE ptrdiff_t ring_node(const Cube *cube, int position)
{
    return cube_node(cube, (int[RING]){1, 3, 2, 6, 4, 5}[position % RING]);
}

// Of the element between a position and the next.
KERNEL_INLINE int ring_path(int position)
{
    return (int[RING]){0, 2, 3, 5, 4, 1}[position % RING];
}

// Calls an inline function on each cube between the planes i and i + 1. The patch's faces j = i and
// k = j each cut off half the ring. Every case has a call of its own, so that its loops unroll.
#define FOR_EACH_CUBE(i, function, ...)                                                      \
    for (int j = 0; j <= (i); j++) {                                                         \
        const int low = lattice_row(i, j), high = lattice_row((i) + 1, j);                   \
        for (int k = 0; k < j && j < (i); k++)                                               \
            function(&(Cube){0, 6, k, {low, high, low + j + 1, high + j + 1}}, __VA_ARGS__); \
        for (int k = 0; k < j && j == (i); k++)                                              \
            function(&(Cube){4, 3, k, {low, high, low + j + 1, high + j + 1}}, __VA_ARGS__); \
        if (j < (i))                                                                         \
            function(&(Cube){0, 3, j, {low, high, low + j + 1, high + j + 1}}, __VA_ARGS__); \
        else                                                                                 \
            function(&(Cube){0, 1, j, {low, high, low + j + 1, high + j + 1}}, __VA_ARGS__); \
    }

#define FOR_EACH_ON_RING(cube, position)                       \
    _Pragma("GCC unroll 6") for (int position = (cube)->first; \
                                 (position) < (cube)->first + (cube)->count; (position)++)

typedef struct {
    const vreal *positions;
    vreal3 origin, diagonal;
} Axle;

typedef struct {
    ptrdiff_t node;
    vreal3 along, across; // the spoke, and its cross product with the diagonal
} Spoke;

KERNEL_INLINE Axle axle_of(const Cube *cube, const vreal *positions)
{
    fetch_ahead(3, positions, cube_node(cube, 7));
    const vreal3 origin = get3(positions, cube_node(cube, 0));
    return (Axle){positions, origin, sub3(get3(positions, cube_node(cube, 7)), origin)};
}

KERNEL_INLINE Spoke spoke_of(const Cube *cube, const Axle *axle, int position)
{
    const ptrdiff_t node = ring_node(cube, position);
    const vreal3 along = sub3(get3(axle->positions, node), axle->origin);
    return (Spoke){node, along, cross3(along, axle->diagonal)};
}
