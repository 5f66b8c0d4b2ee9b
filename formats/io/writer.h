// Atomic writing of an HDF5 file by all ranks. Every function is collective.
//
// The first failure makes the calls after it do nothing, and writer_finish() reports it. So a
// format's writer is a plain list of what the file holds.
//
// Only rank 0 calls HDF5. With several ranks it lays each table out as one block, into which all
// write their rows directly. Parallel HDF5 would write checksummed chunks twice, and a rank whose
// write fails inside it leaves the others waiting.
#pragma once

#include "base/status.h"
#include "formats/io/library.h"

#include <stdbool.h>

typedef struct Writer Writer;

// The bytes that the writer asks of the disk: for an empty file, for `tables` that hold `bytes`
// together, and for a copy of another file's group. These are not collective.
enum { WRITER_FILE_ROOM = 1 << 14 };
double writer_room_for(double bytes, int tables);
double writer_room_for_copy(hid_t group);

// Finds out whether every rank can write to `path`, by trying. It leaves nothing behind.
Status writer_rehearse(const char *path);

// With NULL for a path, the writer discards everything.
Writer *writer_begin(const char *path);
// Publishes the file, and frees the writer.
Status writer_finish(Writer *writer);
// Makes the writer fail, unless `status` is STATUS_OK on every rank.
void writer_check(Writer *writer, Status status);

// Where the file will be, or NULL if it goes into a stream. Borrowed.
const char *writer_target(const Writer *writer);

// Makes a group current, and creates it if need be. Names below are relative to it. What is written
// to a `hashed` group adds to writer_hash().
void writer_enter(Writer *writer, const char *path, bool hashed);
void writer_subgroup(Writer *writer, const char *name);
// Copies a group of another file. For one rank only.
void writer_copy(Writer *writer, hid_t group, const char *name);
// Gives the table at the absolute path `target` a second name, as a hard link.
void writer_link(Writer *writer, const char *target, const char *name);
uint64_t writer_hash(const Writer *writer);
// The hash of the tables that have no checksums and are in no hashed group, or 0 if there are none.
uint64_t writer_unguarded_hash(const Writer *writer);

// Attributes, the same on every rank.
void writer_integer(Writer *writer, const char *name, int64_t value);
void writer_real(Writer *writer, const char *name, double value);
void writer_text(Writer *writer, const char *name, const char *text);
// Not for a hashed group.
void writer_integers(Writer *writer, const char *name, const int64_t *values, int count);

// A table of every rank's `count` rows, in rank order.
void writer_table(Writer *writer, Table table, int64_t count, const void *rows);
// A table of which every rank holds all `count` rows.
void writer_replicated(Writer *writer, Table table, int64_t count, const void *rows);

// Makes `count` of this rank's rows, from its row `first` on. The calls come in order.
typedef void Fill(void *context, int64_t first, int64_t count, void *rows);
// Like writer_table(), but with only a few megabytes of rows in memory at a time.
void writer_generate(Writer *writer, Table table, int64_t count, Fill *fill, void *context);
// The same for a table of `rows` rows, of which this rank's lie in some ascending ranges.
void writer_generate_ranges(Writer *writer, Table table, int64_t rows, const RowRange *ranges,
                            int range_count, Fill *fill, void *context);
