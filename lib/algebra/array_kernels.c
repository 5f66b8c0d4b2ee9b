#include "algebra/array_kernels.h"

#include "base/kernel.h"
#include "base/memory.h"

#include <stdint.h>
#include <tgmath.h>

// A block of w stays in the second-level cache while a group of basis vectors streams past it.
// Streams that are short enough for the first level reach only half the bandwidth.
enum { BLOCK = 32768, GROUP = 4 };

static void assign(Array y, double a, Array x)
{
    real *out = y.data;
    const double *wide = x.data;
    const float *narrow = x.data;
#pragma omp simd
    for (size_t i = 0; i < LANES * y.length; i++)
        out[i] = x.precision == PRECISION_DOUBLE ? (real)(a * wide[i]) : (real)a * narrow[i];
}

static void update(Array y, double b, double a, Array x)
{
    vreal *out = y.data;
    const vreal *in = x.data;
    for (size_t i = 0; i < PARTS * y.length; i++)
        out[i] = (real)b * out[i] + (real)a * in[i];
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

static double dot(Array x, Array y)
{
    const real *a = x.data, *b = y.data;
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t i = 0; i < LANES * x.length; i++)
        sum += (double)a[i] * b[i];
    return sum;
}

// A group that reaches past the basis repeats its last vector, which is then in cache.
KERNEL_INLINE const real *member(const Array *basis, int count, int index, size_t first)
{
    return (const real *)basis[MIN(index, count - 1)].data + first;
}

// In double: w may be thousands of times longer than its part that is new.
static void dots(const Array *basis, int count, Array w, double *with_w, double *with_last)
{
    for (int b = 0; b < count; b++)
        with_w[b] = with_last[b] = 0;
    for (size_t first = 0; first < LANES * w.length; first += BLOCK) {
        const size_t size = MIN(BLOCK, LANES * w.length - first);
        const double *block = (const double *)w.data + first;
        const real *last = member(basis, count, count, first);
        for (int b = 0; b < count; b += GROUP) {
            const real *p = member(basis, count, b, first), *q = member(basis, count, b + 1, first);
            const real *r = member(basis, count, b + 2, first),
                       *s = member(basis, count, b + 3, first);
            double pw = 0, qw = 0, rw = 0, sw = 0, pl = 0, ql = 0, rl = 0, sl = 0;
#pragma omp simd reduction(+ : pw, qw, rw, sw, pl, ql, rl, sl)
            for (size_t i = 0; i < size; i++) {
                const double x = block[i], l = last[i];
                pw += p[i] * x, qw += q[i] * x, rw += r[i] * x, sw += s[i] * x;
                pl += p[i] * l, ql += q[i] * l, rl += r[i] * l, sl += s[i] * l;
            }
            for (int g = 0; g < GROUP && b + g < count; g++) {
                with_w[b + g] += (double[]){pw, qw, rw, sw}[g];
                with_last[b + g] += (double[]){pl, ql, rl, sl}[g];
            }
        }
    }
}

static double combine(Array result, double a, Array w, const Array *basis, int count,
                      const double *weights)
{
    double block[BLOCK], square = 0;
    for (size_t first = 0; first < LANES * w.length; first += BLOCK) {
        const size_t size = MIN(BLOCK, LANES * w.length - first);
        for (size_t i = 0; i < size; i++)
            block[i] = a == 0 ? 0 : a * ((const double *)w.data)[first + i];
        for (int b = 0; b < count; b += GROUP) {
            const real *v[GROUP];
            double c[GROUP];
            for (int g = 0; g < GROUP; g++) {
                v[g] = member(basis, count, b + g, first);
                c[g] = b + g < count ? weights[b + g] : 0;
            }
            for (size_t i = 0; i < size; i++)
                block[i] += c[0] * v[0][i] + c[1] * v[1][i] + c[2] * v[2][i] + c[3] * v[3][i];
        }
#pragma omp simd reduction(+ : square)
        for (size_t i = 0; i < size; i++)
            square += block[i] * block[i];
        for (size_t i = 0; i < size; i++)
            real_store(result.data, result.precision, first + i, block[i]);
    }
    return square;
}

static void rotate(const Array *basis, int count, double first_scale,
                   const ArrayRotation *rotations)
{
    double carried[BLOCK];
    for (size_t first = 0; first < LANES * basis->length; first += BLOCK) {
        const size_t size = MIN(BLOCK, LANES * basis->length - first);
        for (size_t i = 0; i < size; i++)
            carried[i] = first_scale * ((const real *)basis->data)[first + i];
        for (int b = 0; b < count; b++) {
            const ArrayRotation r = rotations[b];
            real *done = (real *)basis[b].data + first;
            const real *next = (const real *)basis[b + 1].data + first;
#pragma omp simd
            for (size_t i = 0; i < size; i++) {
                const double other = r.next_scale * next[i];
                done[i] = (real)(r.cosine * carried[i] + r.sine * other);
                carried[i] = r.cosine * other - r.sine * carried[i];
            }
        }
    }
}

const ArrayKernels KERNEL_TABLE(array_kernels) = {assign, update, invert,  randomise,
                                                  dot,    dots,   combine, rotate};
