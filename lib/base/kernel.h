// The types of a `*_kernels.c` file. The Makefile sets KERNEL_SIMD and KERNEL_REAL for each copy.
#pragma once

#include "base/memory.h"
#include "base/simd.h"

#ifndef KERNEL_SIMD
#define KERNEL_SIMD baseline
#define KERNEL_REAL double
#endif

#if defined(__AVX512F__)
#define REGISTER_BYTES 64
#elif defined(__AVX2__)
#define REGISTER_BYTES 32
#else
#define REGISTER_BYTES 16
#endif

typedef KERNEL_REAL real;

// Compilers handle a vector that is wider than a register badly. So where the LANES numbers of an
// entry fill several registers, a kernel takes them in PARTS: it adds the part's number to each
// pointer, and then reaches the entries through get() and put().
enum {
    PARTS = (LANES * sizeof(real) + REGISTER_BYTES - 1) / REGISTER_BYTES,
    WIDTH = LANES / PARTS,
};
typedef real vreal __attribute__((vector_size(WIDTH * sizeof(real))));

// Integers of the same size, for masks and permutations.
typedef __typeof__((vreal){0} < 0) vindex;

// A vector in space, for each lane.
typedef struct {
    vreal x, y, z;
} vreal3;

#define KERNEL_INLINE static inline __attribute__((always_inline))

#define KERNEL_PASTE(name, simd, type) name##_##simd##_##type
#define KERNEL_EXPAND(name, simd, type) KERNEL_PASTE(name, simd, type)
// The name of this copy's table, as DECLARE_KERNELS expects it.
#define KERNEL_TABLE(name) KERNEL_EXPAND(name, KERNEL_SIMD, KERNEL_REAL)

// An absent array stays absent.
KERNEL_INLINE const vreal *part_of(const void *data, int part)
{
    return data ? (const vreal *)data + part : NULL;
}

KERNEL_INLINE vreal get(const vreal *data, ptrdiff_t entry)
{
    return data[PARTS * entry];
}

KERNEL_INLINE void put(vreal *data, ptrdiff_t entry, vreal value)
{
    data[PARTS * entry] = value;
}

// These count in triples of entries.
KERNEL_INLINE vreal3 get3(const vreal *data, ptrdiff_t node)
{
    return (vreal3){get(data, 3 * node), get(data, 3 * node + 1), get(data, 3 * node + 2)};
}

KERNEL_INLINE void put3(vreal *data, ptrdiff_t node, vreal3 value)
{
    put(data, 3 * node, value.x);
    put(data, 3 * node + 1, value.y);
    put(data, 3 * node + 2, value.z);
}

// Asks for memory some way beyond a node of `entries` entries. The processor's own prefetching
// falls behind in loops with much arithmetic between their loads.
KERNEL_INLINE void fetch_ahead(int entries, const vreal *data, ptrdiff_t node)
{
    enum { DISTANCE = 2048, CACHE_LINE = 64, ENTRY = LANES * sizeof(real) };
    const char *first = (const char *)(data + node * entries * PARTS) + DISTANCE;
    for (size_t byte = 0; byte < (size_t)entries * ENTRY; byte += MAX(CACHE_LINE, ENTRY))
        __builtin_prefetch(first + byte);
}

// A weight has three components, or one for all three. This fetches ahead too.
KERNEL_INLINE vreal3 get_weight(int components, const vreal *data, ptrdiff_t node)
{
    if (components == 3) {
        fetch_ahead(3, data, node);
        return get3(data, node);
    }
    fetch_ahead(1, data, node);
    return (vreal3){get(data, node), get(data, node), get(data, node)};
}

KERNEL_INLINE vreal broadcast(real value)
{
    return value - (vreal){0};
}

// Lane l of the result is lane order[l] of v.
KERNEL_INLINE vreal permute(vreal v, vindex order)
{
#if __has_builtin(__builtin_shuffle)
    return __builtin_shuffle(v, order);
#else
    vreal result = v;
    for (int lane = 0; lane < WIDTH; lane++)
        result[lane] = v[order[lane]];
    return result;
#endif
}

// v where the mask is set, and elsewhere zero.
KERNEL_INLINE vreal only(vindex mask, vreal v)
{
    return (vreal)(mask & (vindex)v);
}

KERNEL_INLINE vreal either(vindex mask, vreal if_set, vreal otherwise)
{
    return (vreal)((mask & (vindex)if_set) | (~mask & (vindex)otherwise));
}

// 1 for zero.
KERNEL_INLINE vreal sign(vreal v)
{
    return 1 + 2 * __builtin_convertvector(v < 0, vreal); // a true comparison gives -1
}

KERNEL_INLINE vreal absolute(vreal v)
{
    return v * sign(v);
}

KERNEL_INLINE vreal3 negate3(vreal3 a)
{
    return (vreal3){-a.x, -a.y, -a.z};
}

// Adding to -0 changes nothing, so the compiler drops that addition, as it may not with +0.
KERNEL_INLINE vreal3 empty_sum3(void)
{
    return negate3((vreal3){0});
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

KERNEL_INLINE vreal3 cross3(vreal3 a, vreal3 b)
{
    return (vreal3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
