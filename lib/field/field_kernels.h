// The loops behind the exchange and the grid transfers of field/field.h.
#pragma once

#include "field/field.h"

// What becomes of a node's copies: their sum goes to all of them, or to the owner while the others
// are cleared; or they are only cleared.
typedef enum { MERGE_TO_ALL, MERGE_TO_OWNER, MERGE_KEEP_OWNER } Merge;

// From the sums into a message; or from a message into the sums, replacing them or adding to them.
typedef enum { CARRY_OUT, CARRY_IN, CARRY_ADD } Carry;

typedef struct {
    // For the nodes that no other rank has, and whose last copy is in the batch.
    void (*merge_local)(Field field, int batch, Merge merge);
    // For those that others have too: the sum of this rank's copies, and back to the copies.
    void (*sum_shared)(Field field, void *sums);
    void (*spread_shared)(Field field, const void *sums, bool to_all);
    void (*carry)(Carry how, int components, void *sums, const int *nodes, int count,
                  void *message);

    void (*interpolate)(void *fine, bool add, const void *coarse, int fine_n, int components);
    void (*add_restricted)(void *coarse, const void *fine, int fine_n, int components);
    // y = a weight x, on one batch.
    void (*weigh)(void *y, double a, const void *weight, int weight_components, const void *x,
                  int components, int node_count);
} FieldKernels;

DECLARE_KERNELS(FieldKernels, field_kernels);
