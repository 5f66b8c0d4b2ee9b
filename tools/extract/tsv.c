#include "tools/extract/tsv.h"

#include "base/parallel.h"
#include "formats/io/draft.h"

#include <math.h>
#include <stdio.h>

enum { BUFFER_BYTES = 1 << 16, CELL_BYTES = 32 };

struct Tsv {
    int columns;
    bool converged;
    bool drafting; // only on rank 0
    Status status;
    Draft draft;
    size_t used;
    char buffer[BUFFER_BYTES];
};

static void flush(Tsv *tsv)
{
    if (tsv->status == STATUS_OK)
        tsv->status = draft_append(&tsv->draft, tsv->buffer, tsv->used);
    tsv->used = 0;
}

static void put(Tsv *tsv, const char *text, bool last)
{
    if (tsv->used + CELL_BYTES > BUFFER_BYTES)
        flush(tsv);
    while (*text)
        tsv->buffer[tsv->used++] = *text++;
    tsv->buffer[tsv->used++] = last ? '\n' : '\t';
}

Tsv *tsv_begin(const char *path, const char *const *names, int columns, bool converged)
{
    Tsv *tsv = NEW(Tsv, 1);
    tsv->columns = columns;
    tsv->converged = converged;
    if (parallel_rank() > 0)
        return tsv;
    tsv->status = draft_begin(path, &tsv->draft);
    tsv->drafting = tsv->status == STATUS_OK;
    for (int c = 0; c < columns; c++)
        put(tsv, names[c], converged && c == columns - 1);
    if (!converged)
        put(tsv, "NOT_CONVERGED", true);
    return tsv;
}

void tsv_row(Tsv *tsv, const double *values)
{
    if (!tsv->drafting)
        return;
    for (int c = 0; c < tsv->columns; c++) {
        // gnuplot, GMT and NumPy all read this spelling. Adding zero turns -0 into 0.
        char cell[CELL_BYTES] = "NaN";
        if (isfinite(values[c]))
            snprintf(cell, sizeof cell, "%.12g", values[c] + 0.0);
        put(tsv, cell, tsv->converged && c == tsv->columns - 1);
    }
    if (!tsv->converged)
        put(tsv, "1", true);
}

Status tsv_finish(Tsv *tsv)
{
    if (tsv->drafting)
        flush(tsv);
    if (tsv->drafting && tsv->status == STATUS_OK) {
        tsv->drafting = false;
        tsv->status = draft_publish(&tsv->draft);
    }
    return status_agree(tsv->status);
}

void tsv_destroy(Tsv *tsv)
{
    if (tsv && tsv->drafting)
        draft_discard(&tsv->draft);
    memory_free(tsv);
}
