// The types of a `*_kernels.c` file. The Makefile sets KERNEL_SIMD and KERNEL_REAL for each copy.
#pragma once

#include "base/simd.h"

#ifndef KERNEL_SIMD
#define KERNEL_SIMD baseline
#define KERNEL_REAL double
#endif

typedef KERNEL_REAL real;
typedef real vreal __attribute__((vector_size(LANES * sizeof(real))));
typedef double vdouble __attribute__((vector_size(LANES * sizeof(double))));
typedef float vfloat __attribute__((vector_size(LANES * sizeof(float))));

// A vector in space, for each lane.
typedef struct {
    vreal x, y, z;
} vreal3;

#define KERNEL_INLINE static inline __attribute__((always_inline))

#define KERNEL_PASTE(name, simd, type) name##_##simd##_##type
#define KERNEL_EXPAND(name, simd, type) KERNEL_PASTE(name, simd, type)
// The name of this copy's table, as DECLARE_KERNELS expects it.
#define KERNEL_TABLE(name) KERNEL_EXPAND(name, KERNEL_SIMD, KERNEL_REAL)

KERNEL_INLINE vreal broadcast(real value)
{
    return value - (vreal){0};
}

KERNEL_INLINE vreal absolute(vreal v)
{
    return v * (1 + 2 * __builtin_convertvector(v < 0, vreal)); // a true comparison gives -1
}

KERNEL_INLINE vreal3 add3(vreal3 a, vreal3 b)
{
    return (vreal3){a.x + b.x, a.y + b.y, a.z + b.z};
}

KERNEL_INLINE vreal3 sub3(vreal3 a, vreal3 b)
{
    return (vreal3){a.x - b.x, a.y - b.y, a.z - b.z};
}

KERNEL_INLINE vreal3 mul3(vreal3 a, vreal3 b)
{
    return (vreal3){a.x * b.x, a.y * b.y, a.z * b.z};
}

KERNEL_INLINE vreal3 scale3(vreal s, vreal3 a)
{
    return (vreal3){s * a.x, s * a.y, s * a.z};
}

// a + s b
KERNEL_INLINE vreal3 step3(vreal3 a, vreal s, vreal3 b)
{
    return (vreal3){a.x + s * b.x, a.y + s * b.y, a.z + s * b.z};
}

KERNEL_INLINE vreal dot3(vreal3 a, vreal3 b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}
