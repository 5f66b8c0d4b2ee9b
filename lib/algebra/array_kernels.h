// The loops behind algebra/array.h, in the precision of the array written, or of the basis.
#pragma once

#include "algebra/array.h"

typedef struct {
    void (*assign)(Array y, double a, Array x);
    void (*update)(Array y, double b, double a, Array x);
    void (*invert)(Array y);
    void (*randomise)(Array y, Array w);
    double (*dot)(Array x, Array y);
    void (*dots)(const Array *basis, int count, Array w, double *with_w, double *with_last);
    double (*combine)(Array result, double a, Array w, const Array *basis, int count,
                      const double *weights);
    void (*rotate)(const Array *basis, int count, double first_scale,
                   const ArrayRotation *rotations);
} ArrayKernels;

DECLARE_KERNELS(ArrayKernels, array_kernels);
