// The tab-separated text that agca-extract writes: a header row, and then rows of numbers. A file
// appears complete or not at all, and a stream gets the rows as they come.
#pragma once

#include "base/memory.h"
#include "base/status.h"

#include <stdbool.h>

typedef struct Tsv Tsv;
typedef enum { TSV_WRITING, TSV_READER_LEFT, TSV_FAILED } TsvState;

// All ranks make the same calls, and rank 0 writes. Unless the solution has `converged`, a last
// column says so in every row.
Tsv *tsv_begin(const char *path, const char *const *names, int columns, bool converged);
void tsv_row(Tsv *tsv, const double *values);
// Collective. A reader that closes its pipe early, like `head`, is no failure.
TsvState tsv_state(const Tsv *tsv);
// Collective. Reports the first failure, or publishes the file.
Status tsv_finish(Tsv *tsv);
// Discards a table that was not finished.
void tsv_destroy(Tsv *tsv);
DEFINE_OWNED(tsv, Tsv)
