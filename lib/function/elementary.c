// Compiled with -ffast-math, which lets the loops call the C library's vector functions. They
// compute nothing else, so infinities and NaN still come out right.
#include "function/elementary.h"

#include "base/simd.h"

#include <math.h>

#define DEFINE(name, call)                                                                      \
    VECTORISED void elementary_##name(int count, const double *a, const double *b, double *out) \
    {                                                                                           \
        for (; count > 0; count -= ELEMENTARY_GROUP) {                                          \
            _Pragma("omp simd") for (int p = 0; p < ELEMENTARY_GROUP; p++) out[p] = call;       \
            a += ELEMENTARY_GROUP, b += ELEMENTARY_GROUP, out += ELEMENTARY_GROUP;              \
        }                                                                                       \
    }

DEFINE(sin, sin(a[p]))
DEFINE(cos, cos(a[p]))
DEFINE(tanh, tanh(a[p]))
DEFINE(exp, exp(a[p]))
DEFINE(log, log(a[p]))
DEFINE(pow, pow(a[p], b[p]))
DEFINE(atan2, atan2(a[p], b[p]))
