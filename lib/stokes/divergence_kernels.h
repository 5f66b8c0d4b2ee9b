// The loops behind stokes/divergence.h, on one batch.
#pragma once

#include "stokes/divergence.h"

// The weights count in eighths of a fine element's volume.
enum { WEIGHT_UNITS = 8 };

// A pressure node that a velocity node (i, j, k) couples to, by its steps from (i/2, j/2, k/2).
// The weights are integrals in lattice coordinates, one per axis: small integers, times a unit.
typedef struct {
    int row; // 3 (1 + step in i) + 1 + step in j
    int k;
    float weight[3];
    double wide_weight[3];
} Coupling;

typedef struct {
    int count;
    Coupling entries[DIVERGENCE_COLUMN];
} Column;

// By the velocity node's entity and the parities of its coordinates.
typedef struct {
    Column at[ENTITY_COUNT][8];
} Columns;

static inline const Column *column_of(const Columns *columns, int n, int i, int j, int k)
{
    return &columns->at[lattice_entity(n, i, j, k)][4 * (i & 1) + 2 * (j & 1) + (k & 1)];
}

typedef struct {
    int n; // of the velocity lattice
    const Columns *columns;
    const void *gradients; // [3][3] vectors: of the lattice coordinates, times the weights' unit
    const void *positions; // of a curved batch, for which only `diagonal` will do
    int weight_components;
} DivergenceBatch;

typedef struct {
    void (*apply)(DivergenceBatch batch, const void *u, void *q);
    void (*apply_transpose)(DivergenceBatch batch, double factor, const void *p, const void *base,
                            const void *weight, void *y);
    // Sums the weighted products of the entries in the batch's columns and in `others`.
    void (*diagonal)(DivergenceBatch batch, const Columns *others, const void *weight,
                     void *diagonal);
} DivergenceKernels;

DECLARE_KERNELS(DivergenceKernels, divergence_kernels);
