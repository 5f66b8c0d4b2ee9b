#include "base/dense.h"

#include <math.h>
#include <stddef.h>

// A vector is dependent if less than this share of its squared length is new.
static const double DEPENDENT = 1e-9;

static double inner_product(size_t n, const double *gram, const double *a, const double *b)
{
    double sum = 0;
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n && a[i] != 0; j++)
            sum += a[i] * gram[i * n + j] * b[j];
    return sum;
}

void dense_orthonormalise(int n, const double *gram, double *basis, bool *independent)
{
    for (size_t j = 0; j < (size_t)n; j++) {
        double *row = basis + j * n;
        for (size_t c = 0; c < (size_t)n; c++)
            row[c] = c == j;
        for (size_t i = 0; i < j; i++) {
            const double overlap = independent[i] ? inner_product(n, gram, basis + i * n, row) : 0;
            for (size_t c = 0; c <= i; c++)
                row[c] -= overlap * basis[i * n + c];
        }
        const double square = inner_product(n, gram, row, row);
        independent[j] = square > DEPENDENT * gram[j * n + j];
        for (size_t c = 0; c <= j && independent[j]; c++)
            row[c] /= sqrt(square);
    }
}
