// The loops behind the exchange and the grid transfers of field/field.h.
#pragma once

#include "field/field.h"

// What becomes of a node's copies: their sum goes to all of them, or to the owner while the others
// are cleared; or they are only cleared.
typedef enum { MERGE_TO_ALL, MERGE_TO_OWNER, MERGE_KEEP_OWNER } Merge;

typedef struct {
    // Sums the local copies of each shared node into `sums`, and lays out the messages.
    void (*pack)(Field field, void *sums, void *messages);
    // For the nodes that no other rank has, and whose last copy is in the batch.
    void (*merge_local)(Field field, int batch, Merge merge);
    // Sums the shared nodes. The received terms follow this rank's own in `sums`.
    void (*unpack)(Field field, const void *sums, bool to_all);

    void (*interpolate)(void *fine, bool add, const void *coarse, int fine_n, int components);
    void (*add_restricted)(void *coarse, const void *fine, int fine_n, int components);
    // y = a weight x, on one batch.
    void (*weigh)(void *y, double a, const void *weight, int weight_components, const void *x,
                  int components, int node_count);
} FieldKernels;

DECLARE_KERNELS(FieldKernels, field_kernels);
