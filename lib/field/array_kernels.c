#include "field/array_kernels.h"

#include "base/kernel.h"
#include "base/memory.h"

#include <stdint.h>
#include <tgmath.h>

// A block of w stays in the first-level cache while a group of basis vectors streams past it.
enum { BLOCK = 256 * PARTS, GROUP = 4 };

KERNEL_INLINE double lane_sum(vreal v)
{
    double sum = 0;
    for (int lane = 0; lane < WIDTH; lane++)
        sum += v[lane];
    return sum;
}

#define CONVERTED(type, data, i) \
    __builtin_convertvector(     \
        ((const type __attribute__((vector_size(WIDTH * sizeof(type)))) *)(data))[i], vreal)

static void assign(Array y, double a, Array x)
{
    vreal *out = y.data;
    if (x.precision == PRECISION_DOUBLE)
        for (size_t i = 0; i < PARTS * y.length; i++)
            out[i] = (real)a * CONVERTED(double, x.data, i);
    else
        for (size_t i = 0; i < PARTS * y.length; i++)
            out[i] = (real)a * CONVERTED(float, x.data, i);
}

static void update(Array y, double b, double a, Array x)
{
    vreal *out = y.data;
    const vreal *in = x.data;
    for (size_t i = 0; i < PARTS * y.length; i++)
        out[i] = (real)b * out[i] + (real)a * in[i];
}

static void multiply(Array y, double a, Array w, Array x)
{
    vreal *out = y.data;
    const vreal *weight = w.data, *in = x.data;
    for (size_t i = 0; i < PARTS * y.length; i++)
        out[i] = (real)a * weight[i] * in[i];
}

static void invert(Array y)
{
    real *out = y.data;
    for (size_t i = 0; i < LANES * y.length; i++) {
        const real present = out[i] != 0;
        out[i] = present / (out[i] + (1 - present));
    }
}

static void randomise(Array y, Array w)
{
    real *out = y.data;
    const real *weight = w.data;
    for (size_t i = 0; i < LANES * y.length; i++) {
        uint32_t hash = (uint32_t)i * 0x9e3779b1U + 0x7f4a7c15U;
        hash = (hash ^ hash >> 15) * 0x85ebca6bU;
        hash = (hash ^ hash >> 13) * 0xc2b2ae35U;
        const real present = weight[i] != 0;
        out[i] = (real)(int32_t)hash * (real)0x1p-31 * present / sqrt(weight[i] + (1 - present));
    }
}

// Summing block by block keeps the rounding small in single precision.
static double dot(Array x, Array y)
{
    const vreal *a = x.data, *b = y.data;
    double total = 0;
    for (size_t first = 0; first < PARTS * x.length; first += BLOCK) {
        vreal sum = {0};
        for (size_t i = first; i < MIN(first + BLOCK, PARTS * x.length); i++)
            sum += a[i] * b[i];
        total += lane_sum(sum);
    }
    return total;
}

// A group that reaches past the basis repeats its last vector, which is then in cache.
KERNEL_INLINE const vreal *member(const Array *basis, int count, int index, size_t first)
{
    return (const vreal *)basis[MIN(index, count - 1)].data + first;
}

static void dots(const Array *basis, int count, Array w, double *with_w, double *with_last)
{
    SCOPED vreal(*sums)[2] = NEW(vreal[2], count + GROUP);
    for (size_t first = 0; first < PARTS * w.length; first += BLOCK) {
        const size_t size = MIN(BLOCK, PARTS * w.length - first);
        const vreal *block = (const vreal *)w.data + first;
        const vreal *last = member(basis, count, count, first);
        for (int b = 0; b < count; b += GROUP) {
            const vreal *v[GROUP];
            vreal sum[GROUP][2] = {{{0}}};
            for (int g = 0; g < GROUP; g++)
                v[g] = member(basis, count, b + g, first);
            for (size_t i = 0; i < size; i++) {
#pragma GCC unroll 4
                for (int g = 0; g < GROUP; g++) {
                    sum[g][0] += v[g][i] * block[i];
                    sum[g][1] += v[g][i] * last[i];
                }
            }
#pragma GCC unroll 4
            for (int g = 0; g < GROUP; g++) {
                sums[b + g][0] += sum[g][0];
                sums[b + g][1] += sum[g][1];
            }
        }
    }
    for (int b = 0; b < count; b++) {
        with_w[b] = lane_sum(sums[b][0]);
        with_last[b] = lane_sum(sums[b][1]);
    }
}

static double combine(Array w, double a, const Array *basis, int count, const double *weights)
{
    vreal squares = {0};
    for (size_t first = 0; first < PARTS * w.length; first += BLOCK) {
        const size_t size = MIN(BLOCK, PARTS * w.length - first);
        vreal *block = (vreal *)w.data + first;
        // A choice, not a product with zero: w may hold anything.
        for (size_t i = 0; i < size; i++)
            block[i] = a == 0 ? (vreal){0} : (real)a * block[i];
        for (int b = 0; b < count; b += GROUP) {
            const vreal *v[GROUP];
            real weight[GROUP];
            for (int g = 0; g < GROUP; g++) {
                v[g] = member(basis, count, b + g, first);
                weight[g] = b + g < count ? (real)weights[b + g] : 0;
            }
            for (size_t i = 0; i < size; i++) {
                vreal sum = block[i];
#pragma GCC unroll 4
                for (int g = 0; g < GROUP; g++)
                    sum += weight[g] * v[g][i];
                block[i] = sum;
            }
        }
        for (size_t i = 0; i < size; i++)
            squares += block[i] * block[i];
    }
    return lane_sum(squares);
}

const ArrayKernels KERNEL_TABLE(array_kernels) = {assign,    update, multiply, invert,
                                                  randomise, dot,    dots,     combine};
