// The choice of vector kernels at run time.
//
// Every `*_kernels.c` file is compiled once per instruction set and precision (see base/kernel.h),
// and each copy exports one table of functions. The rest of the library is written once, on
// untyped data, and picks a table with KERNELS().
#pragma once

#include "base/status.h"

#include <stdbool.h>
#include <stddef.h>

// A vector holds the same lattice position of this many patches.
enum { LANES = 16 };

typedef enum { PRECISION_DOUBLE, PRECISION_SINGLE, PRECISION_COUNT } Precision;
typedef enum { SIMD_BASELINE, SIMD_AVX2, SIMD_AVX512, SIMD_COUNT } Simd;

static inline size_t precision_size(Precision precision)
{
    return precision == PRECISION_DOUBLE ? sizeof(double) : sizeof(float);
}

// One number of an untyped array. For set-up and short lists; long loops belong in kernels.
static inline double real_load(const void *data, Precision precision, size_t index)
{
    return precision == PRECISION_DOUBLE ? ((const double *)data)[index]
                                         : (double)((const float *)data)[index];
}

static inline void real_store(void *data, Precision precision, size_t index, double value)
{
    if (precision == PRECISION_DOUBLE)
        ((double *)data)[index] = value;
    else
        ((float *)data)[index] = (float)value;
}

extern const char *const SIMD_NAMES[SIMD_COUNT];
extern const char *const PRECISION_NAMES[PRECISION_COUNT];

bool simd_available(Simd simd);
// The widest available set, unless another was selected.
Simd simd_current(void);
Status simd_select(Simd simd);

// For a plain loop outside the kernels: the widest set that runs here, whichever is selected.
#ifdef __x86_64__
#define VECTORISED __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define VECTORISED
#endif

#define DECLARE_KERNELS(type, name)                                                      \
    extern const type name##_baseline_double, name##_baseline_float, name##_avx2_double, \
        name##_avx2_float, name##_avx512_double, name##_avx512_float;                    \
    static const __typeof__(type) *const name##_tables[SIMD_COUNT][PRECISION_COUNT]      \
        __attribute__((unused)) = {{&name##_baseline_double, &name##_baseline_float},    \
                                   {&name##_avx2_double, &name##_avx2_float},            \
                                   {&name##_avx512_double, &name##_avx512_float}}

#define KERNELS(name, precision) (name##_tables[simd_current()][precision])
