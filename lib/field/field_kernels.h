// The loops behind the exchange and the grid transfers of field/field.h.
#pragma once

#include "field/field.h"

typedef struct {
    // Sums the local copies of each shared node into `sums`, and lays out the messages.
    void (*pack)(Field field, void *sums, void *messages);
    // Sums the nodes that no other rank has, and whose last copy is in the batch.
    void (*sum_local)(Field field, int batch, bool to_all);
    // Sums the shared nodes. The received terms follow this rank's own in `sums`.
    void (*unpack)(Field field, const void *sums, bool to_all);

    void (*interpolate)(void *fine, bool add, const void *coarse, int fine_n, int components);
    void (*add_restricted)(void *coarse, const void *fine, int fine_n, int components);
} FieldKernels;

DECLARE_KERNELS(FieldKernels, field_kernels);
