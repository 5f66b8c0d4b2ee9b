// Reading of attributes and tables, checked against what the caller expects. Each rank reads for
// itself, so nothing here is collective. Messages name the object, but not the file.
#pragma once

#include "base/status.h"
#include "formats/io/library.h"

#include <stdbool.h>

// Negative if the file cannot be opened.
hid_t reader_open(const char *path);

Status reader_integer(hid_t object, const char *name, int min, int max, int *value);
Status reader_real(hid_t object, const char *name, double *value);
// The caller frees the text.
Status reader_text(hid_t object, const char *name, char **text);
// A text that must be one of `choices`.
Status reader_choice(hid_t object, const char *name, const char *const *choices, int choice_count,
                     int *choice);

// The number of rows of a table, which must not be above `limit`.
Status reader_rows(hid_t group, Table table, int64_t limit, int64_t *rows);

// These two read from a table that must have `rows` rows. They leave the chunks' checksums alone,
// because opening the file has verified them.
Status reader_table(hid_t group, Table table, int64_t rows, void *values);
// The ranges must ascend. Their rows arrive one after the other.
Status reader_ranges(hid_t group, Table table, int64_t rows, const RowRange *ranges, int count,
                     void *values);

// Reads this rank's share of everything that the content hash of `group` covers. It adds to
// `part`, and the sum of all ranks' parts is the hash.
Status reader_hash_part(hid_t group, uint64_t *part);
// The same for the tables alone, with their checksums verified.
Status reader_verify_tables(hid_t group, uint64_t *part);
