#include "algebra/array.h"

#include "algebra/array_kernels.h"
#include "base/memory.h"
#include "base/parallel.h"

#include <math.h>
#include <string.h>

static size_t bytes_of(size_t length, Precision precision)
{
    return length * LANES * precision_size(precision);
}

Array array_create(size_t length, Precision precision)
{
    return (Array){NEW(char, bytes_of(length + 1, precision)), length, precision};
}

Array array_create_unset(size_t length, Precision precision)
{
    return (Array){memory_resize(NULL, bytes_of(length + 1, precision), 1), length, precision};
}

void array_destroy(Array *array)
{
    memory_free(TAKE(array->data));
}

Array array_slice(Array array, size_t first, size_t length)
{
    return (Array){(char *)array.data + bytes_of(first, array.precision), length, array.precision};
}

void array_zero(Array y)
{
    memset(y.data, 0, bytes_of(y.length, y.precision));
}

void array_assign(Array y, double a, Array x)
{
    KERNELS(array_kernels, y.precision)->assign(y, a, x);
}

void array_update(Array y, double b, double a, Array x)
{
    KERNELS(array_kernels, y.precision)->update(y, b, a, x);
}

void array_invert(Array y)
{
    KERNELS(array_kernels, y.precision)->invert(y);
}

void array_randomise(Array y, Array w)
{
    KERNELS(array_kernels, y.precision)->randomise(y, w);
}

bool array_is_zero(Array x)
{
    const char *bytes = x.data;
    return x.length == 0 ||
           (!*bytes && !memcmp(bytes, bytes + 1, bytes_of(x.length, x.precision) - 1));
}

double array_dot(Array x, Array y)
{
    return KERNELS(array_kernels, x.precision)->dot(x, y);
}

double array_norm(Array x)
{
    return sqrt(parallel_sum(array_dot(x, x)));
}

void array_dots(const Array *basis, int count, Array w, double *with_w, double *with_last)
{
    KERNELS(array_kernels, basis->precision)->dots(basis, count, w, with_w, with_last);
}

double array_combine(Array result, double a, Array w, const Array *basis, int count,
                     const double *weights)
{
    return KERNELS(array_kernels, basis->precision)->combine(result, a, w, basis, count, weights);
}

void array_rotate(const Array *basis, int count, double first_scale, const ArrayRotation *rotations)
{
    KERNELS(array_kernels, basis->precision)->rotate(basis, count, first_scale, rotations);
}
