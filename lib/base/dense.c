#include "base/dense.h"

#include "base/memory.h"

#include <math.h>
#include <stddef.h>

// A vector is dependent if less than this share of its squared length is new.
static const double DEPENDENT = 1e-9;

static double dot(size_t n, const double *a, const double *b)
{
    double sum = 0;
    for (size_t i = 0; i < n; i++)
        sum += a[i] * b[i];
    return sum;
}

void dense_orthonormalise(int n, const double *gram, double *basis, bool *independent)
{
    SCOPED double *duals = NEW(double, (size_t)n *n); // gram times each row
    for (size_t j = 0; j < (size_t)n; j++) {
        double *row = basis + j * n, *dual = duals + j * n;
        for (size_t c = 0; c < (size_t)n; c++)
            row[c] = c == j;
        for (size_t i = 0; i < j; i++) {
            const double overlap = independent[i] ? dot(j + 1, duals + i * n, row) : 0;
            for (size_t c = 0; c <= i; c++)
                row[c] -= overlap * basis[i * n + c];
        }
        for (size_t c = 0; c < (size_t)n; c++)
            dual[c] = dot(j + 1, gram + c * n, row);
        const double square = dot(j + 1, dual, row);
        independent[j] = square > DEPENDENT * gram[j * n + j];
        for (size_t c = 0; c < (size_t)n && independent[j]; c++) {
            row[c] /= sqrt(square);
            dual[c] /= sqrt(square);
        }
    }
}
