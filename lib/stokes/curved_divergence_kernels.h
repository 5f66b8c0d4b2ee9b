// The divergence and the gradient on one batch of curved patches, with a pressure that is linear on
// the velocity's own elements. Both add to their result.
#pragma once

#include "base/simd.h"

typedef struct {
    void (*add_divergence)(int n, const void *positions, const void *u, void *q);
    void (*add_gradient)(int n, const void *positions, double factor, const void *p, void *y);
} CurvedDivergenceKernels;

DECLARE_KERNELS(CurvedDivergenceKernels, curved_divergence_kernels);
