#include "tools/extract/tsv.h"

#include "base/parallel.h"
#include "formats/io/draft.h"
#include "formats/io/path.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { BUFFER_BYTES = 1 << 16, CELL_BYTES = 32 };

struct Tsv {
    int columns;
    bool converged;
    // The rest is for rank 0, which writes either a draft or a stream.
    const char *path;
    bool drafting, reader_left;
    Draft draft;
    int stream; // a descriptor, or -1
    Status status;
    size_t used;
    char buffer[BUFFER_BYTES];
};

static bool is_writing(const Tsv *tsv)
{
    return (tsv->drafting || tsv->stream >= 0) && tsv->status == STATUS_OK && !tsv->reader_left;
}

static Status cannot_stream(const Tsv *tsv)
{
    if (path_is_standard(tsv->path))
        return FAIL(STATUS_BAD_INPUT, "cannot write to standard output: %s", strerror(errno));
    return FAIL(STATUS_BAD_INPUT, "cannot write '%s': %s", tsv->path, strerror(errno));
}

static Status send_buffer(Tsv *tsv)
{
    for (size_t sent = 0; sent < tsv->used && !tsv->reader_left;) {
        const ssize_t count = write(tsv->stream, tsv->buffer + sent, tsv->used - sent);
        if (count < 0 && errno != EINTR && errno != EPIPE)
            return cannot_stream(tsv);
        tsv->reader_left = count < 0 && errno == EPIPE;
        sent += MAX(count, 0);
    }
    return STATUS_OK;
}

static void flush(Tsv *tsv)
{
    if (is_writing(tsv))
        tsv->status =
            tsv->drafting ? draft_append(&tsv->draft, tsv->buffer, tsv->used) : send_buffer(tsv);
    tsv->used = 0;
}

static Status open_output(Tsv *tsv)
{
    if (path_is_stream(tsv->path)) {
        tsv->stream =
            path_is_standard(tsv->path) ? dup(STDOUT_FILENO) : open(tsv->path, O_WRONLY | O_APPEND);
        return tsv->stream >= 0 ? STATUS_OK : cannot_stream(tsv);
    }
    TRY(draft_begin(tsv->path, &tsv->draft));
    tsv->drafting = true;
    return STATUS_OK;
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
    tsv->path = path;
    tsv->stream = -1;
    if (parallel_rank() > 0)
        return tsv;
    tsv->status = open_output(tsv);
    for (int c = 0; c < columns; c++)
        put(tsv, names[c], converged && c == columns - 1);
    if (!converged)
        put(tsv, "NOT_CONVERGED", true);
    return tsv;
}

void tsv_row(Tsv *tsv, const double *values)
{
    if (!is_writing(tsv))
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

TsvState tsv_state(const Tsv *tsv)
{
    return (TsvState)parallel_max(tsv->status != STATUS_OK ? TSV_FAILED
                                  : tsv->reader_left       ? TSV_READER_LEFT
                                                           : TSV_WRITING);
}

Status tsv_finish(Tsv *tsv)
{
    flush(tsv);
    if (tsv->stream >= 0 && close(tsv->stream) != 0 && tsv->status == STATUS_OK)
        tsv->status = cannot_stream(tsv);
    tsv->stream = -1;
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
    if (tsv && tsv->stream >= 0)
        close(tsv->stream);
    memory_free(tsv);
}
