// What reading and writing share: scoped handles, the types that files hold, and tables.
#pragma once

#include <hdf5.h>
#include <stdint.h>

// Prepares the library. Call it once, before MPI starts.
void hdf_start(void);

// An identifier that is closed when it leaves its scope. It may be negative, after a failure.
#define HANDLE __attribute__((cleanup(hdf_release))) hid_t
void hdf_release(hid_t *handle);

// The numbers enter the content hash, so they must not change.
typedef enum {
    SCALAR_UINT8,
    SCALAR_INT32,
    SCALAR_INT64,
    SCALAR_UINT64,
    SCALAR_FLOAT32,
    SCALAR_FLOAT64,
    SCALAR_NAME, // a string of MAX_NAME bytes, padded with zeros
    SCALAR_COUNT,
} Scalar;

// The type in memory. Borrowed.
hid_t hdf_type(Scalar scalar);
// Which scalar a file's type is, or SCALAR_COUNT.
Scalar hdf_scalar(hid_t type);

// Every dataset is a table. With one column it has one dimension, and otherwise two.
typedef struct {
    const char *name;
    Scalar scalar;
    int columns;
} Table;

typedef struct {
    int64_t first, count;
} RowRange;

// This rank's, when so many rows are dealt in order.
RowRange rows_share(int64_t rows);

int64_t table_row_bytes(Table table);
// The dataspace of a table of `rows` rows, of which `count` are selected from `first` on.
hid_t table_space(Table table, int64_t rows, int64_t first, int64_t count);

// The file access list that every file starts from.
hid_t hdf_file_access(void);
