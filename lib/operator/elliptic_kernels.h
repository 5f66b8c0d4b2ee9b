// The loops behind operator/elliptic.h, on one batch.
#pragma once

#include "base/simd.h"
#include "mesh/lattice.h"

// A node's neighbours, in opposite pairs. The direction of neighbour d < 7 has the bits of d + 1
// as its steps along i, j and k; neighbour d + 7 lies the other way.
enum { DIRECTIONS = 7, NEIGHBOURS = 2 * DIRECTIONS };

// What all lattices have in common.
typedef struct {
    int element_count, neighbour_count;
    StarElement elements[STAR_SIZE];
    int neighbours[NEIGHBOURS];
    int first_block; // of its neighbours' 3 x 3 blocks in a stencil
} Star;

// The arrays hold vectors of LANES numbers.
typedef struct {
    int n;
    const Star *stars; // per entity; borrowed
    void *gradients;   // [3][3]: of the lattice coordinates, times the root of an element's volume
    void *owned;       // per entity: 1 in the lanes that own it, else 0
    void *coefficient; // see elliptic_slot(); a uniform one is folded into the gradients
    void *stencil;     // replaces the coefficients, where there is one
    const void *positions; // of a curved batch, which uses no gradients; borrowed
    void *spin_shares;     // optional there, like the coefficients; see coefficients_spin_share()
} EllipticBatch;

// Where the coefficient of an element lies: by the lower corner of its cube, then by path.
static inline int elliptic_slot(int i, int j, int k, int path)
{
    return PATHS * (lattice_row(i, j) + k) + path;
}

// See Update.
typedef struct {
    const void *rhs, *weight;
    int weight_components;
    double keep_x, keep_y, step;
} BatchUpdate;

typedef struct {
    // Fills the stencil, which is zero. The curved viscous operator has none, and folds the
    // elements' sizes into the coefficients.
    void (*prepare)(const EllipticBatch *batch);
    void (*diagonal)(const EllipticBatch *batch, void *diagonal);
    // `scratch` has room for three vectors per node of the largest plane, the longest row and one
    // more. On a curved batch it has them for all nodes, and is zero.
    void (*apply)(const EllipticBatch *batch, const void *x, void *y, const BatchUpdate *update,
                  void *scratch);
} EllipticKernels;

DECLARE_KERNELS(EllipticKernels, elliptic_kernels);
DECLARE_KERNELS(EllipticKernels, curved_elliptic_kernels);
DECLARE_KERNELS(EllipticKernels, laplace_kernels);

static inline int elliptic_neighbour(LatticePoint step)
{
    const int bits = step.i + 2 * step.j + 4 * step.k;
    return bits > 0 ? bits - 1 : DIRECTIONS - bits - 1;
}
