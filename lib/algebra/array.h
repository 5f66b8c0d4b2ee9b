// Long arrays of either precision, and their linear algebra. Sums are this rank's part only.
#pragma once

#include "base/simd.h"

typedef struct {
    void *data;
    size_t length; // in vectors of LANES numbers
    Precision precision;
} Array;

#define SCOPED_ARRAY __attribute__((cleanup(array_destroy)))

// Zeroed. Kernels may read, but not use, a vector beyond the end.
Array array_create(size_t length, Precision precision);
// The same for an array that is written whole before it is read.
Array array_create_unset(size_t length, Precision precision);
void array_destroy(Array *array);
// Borrows part of an array.
Array array_slice(Array array, size_t first, size_t length);

void array_zero(Array y);
// y = a x, between any two precisions.
void array_assign(Array y, double a, Array x);
// y = b y + a x
void array_update(Array y, double b, double a, Array x);
// y = 1 / y, but zero stays zero.
void array_invert(Array y);
// y = pseudo-random numbers between -1 and 1, over the root of w. Where w is zero, so is y.
void array_randomise(Array y, Array w);
bool array_is_zero(Array x);
double array_dot(Array x, Array y);
// Collective: the Euclidean norm over all ranks.
double array_norm(Array x);

// These take a basis of either precision and a `w` in double, and pass over each vector once.
// with_w[i] = basis[i] . w, and with_last[i] = basis[i] . basis[count - 1].
void array_dots(const Array *basis, int count, Array w, double *with_w, double *with_last);
// result = a w + the sum of weights[i] basis[i], formed in double. Returns result . result.
// With a = 0, w gives only the length: it may be unset, or in single precision.
double array_combine(Array result, double a, Array w, const Array *basis, int count,
                     const double *weights);

// Rotates basis[0] against basis[1], the result against basis[2], and so on, `count` times. Each
// vector is scaled first. The last is left as it is.
typedef struct {
    double cosine, sine, next_scale;
} ArrayRotation;
void array_rotate(const Array *basis, int count, double first_scale,
                  const ArrayRotation *rotations);
