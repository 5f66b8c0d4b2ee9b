// A symmetric sparse matrix while it is assembled. Any rank may add to any entry.
#pragma once

#include "base/memory.h"

typedef struct {
    int row, column; // row >= column
    double value;
} SparseEntry;

// The lower triangle. Repeated entries add up. It starts as {0}, and may be SCOPED.
typedef LIST(SparseEntry) SparseMatrix;

// Ignores an entry above the diagonal, so that callers may add whole symmetric blocks.
static inline void sparse_add(SparseMatrix *matrix, int row, int column, double value)
{
    if (row >= column && value != 0)
        LIST_PUSH(*matrix, (SparseEntry){row, column, value});
}

// Sorts this rank's entries by row and column, and sums those that repeat.
void sparse_merge(SparseMatrix *matrix);

// A matrix that is summed from many more entries than it ends with. It starts as {0}.
typedef struct {
    SparseMatrix matrix;
    size_t merged; // entries after the last merge
} SparseSum;

// Merges whenever the list has grown fourfold, which keeps it near its final size.
static inline void sparse_sum_tidy(SparseSum *sum)
{
    if (sum->matrix.count > 4 * MAX(sum->merged, 1 << 15)) {
        sparse_merge(&sum->matrix);
        sum->merged = sum->matrix.count;
    }
}
