#include "algebra/sparse.h"

#include "base/sort.h"

void sparse_merge(SparseMatrix *matrix)
{
    SparseEntry *entries = matrix->items;
    sort_records(entries, matrix->count, sizeof *entries, 2);
    size_t kept = 0;
    for (size_t e = 0; e < matrix->count; e++)
        if (kept > 0 && entries[e].row == entries[kept - 1].row &&
            entries[e].column == entries[kept - 1].column)
            entries[kept - 1].value += entries[e].value;
        else
            entries[kept++] = entries[e];
    matrix->count = kept;
}
