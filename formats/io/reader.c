#include "formats/io/reader.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "formats/io/hash.h"

#include <inttypes.h>
#include <string.h>

// A call into the library costs about as much as copying tens of kilobytes. So ranges with small
// gaps between them are read in one call, up to a window's length.
enum { GAP_BYTES = 1 << 15, WINDOW_BYTES = 1 << 20 };
enum { MAX_TEXT = 1 << 24, MAX_COLUMNS = 1024 };
enum { CHECKSUM_BYTES = 4, MAX_COMPRESSION = 2000 }; // deflate stays below that

hid_t reader_open(const char *path)
{
    HANDLE access = hdf_file_access();
    H5Pset_sieve_buf_size(access, 0); // or the library rounds every read up to 64 KiB
    return H5Fopen(path, H5F_ACC_RDONLY, access);
}

static bool holds_one(hid_t attribute, H5T_class_t class)
{
    HANDLE type = H5Aget_type(attribute);
    HANDLE space = H5Aget_space(attribute);
    return H5Tget_class(type) == class && H5Sget_simple_extent_npoints(space) == 1;
}

static Status read_number(hid_t object, const char *name, Scalar scalar, void *value)
{
    HANDLE attribute = H5Aopen(object, name, H5P_DEFAULT);
    REQUIRE(holds_one(attribute, H5Tget_class(hdf_type(scalar))) &&
                H5Aread(attribute, hdf_type(scalar), value) >= 0,
            "the attribute '%s' is missing or not a number of the right kind", name);
    return STATUS_OK;
}

Status reader_integer(hid_t object, const char *name, int min, int max, int *value)
{
    int64_t number = 0;
    TRY(read_number(object, name, SCALAR_INT64, &number));
    REQUIRE(number >= min && number <= max, "'%s' is %" PRId64 ", outside %d to %d", name, number,
            min, max);
    *value = (int)number;
    return STATUS_OK;
}

Status reader_real(hid_t object, const char *name, double *value)
{
    return read_number(object, name, SCALAR_FLOAT64, value);
}

Status reader_text(hid_t object, const char *name, char **text)
{
    HANDLE attribute = H5Aopen(object, name, H5P_DEFAULT);
    HANDLE type = H5Aget_type(attribute);
    REQUIRE(holds_one(attribute, H5T_STRING) && H5Tget_size(type) <= MAX_TEXT,
            "the attribute '%s' is missing or not a text", name);
    SCOPED char *result = NULL;
    if (H5Tis_variable_str(type) > 0) { // as h5py writes it
        char *variable = NULL;
        if (H5Aread(attribute, type, &variable) >= 0 && variable)
            result = memory_copy(variable, strlen(variable) + 1, 1);
        H5free_memory(variable);
    } else {
        result = NEW(char, H5Tget_size(type) + 1);
        if (H5Aread(attribute, type, result) < 0)
            memory_free(TAKE(result));
    }
    REQUIRE(result, "the attribute '%s' cannot be read", name);
    *text = TAKE(result);
    return STATUS_OK;
}

Status reader_choice(hid_t object, const char *name, const char *const *choices, int choice_count,
                     int *choice)
{
    SCOPED char *text = NULL;
    TRY(reader_text(object, name, &text));
    for (*choice = 0; *choice < choice_count; ++*choice)
        if (!strcmp(text, choices[*choice]))
            return STATUS_OK;
    return FAIL(STATUS_BAD_INPUT, "'%s' has the unknown value '%s'", name, text);
}

// Fills in the type and shape of `table`.
static Status describe(hid_t dataset, Table *table, int64_t *rows)
{
    HANDLE type = H5Dget_type(dataset);
    HANDLE space = H5Dget_space(dataset);
    const int dimensions = H5Sget_simple_extent_ndims(space);
    hsize_t shape[2] = {0, 1};
    REQUIRE((dimensions == 1 || dimensions == 2) &&
                H5Sget_simple_extent_dims(space, shape, NULL) >= 0,
            "the table '%s' is missing or unreadable", table->name);
    table->scalar = hdf_scalar(type);
    REQUIRE(table->scalar != SCALAR_COUNT && shape[0] <= (hsize_t)1 << 48 &&
                (dimensions == 1 || (shape[1] > 1 && shape[1] <= MAX_COLUMNS)),
            "the table '%s' has an unknown type or shape", table->name);
    table->columns = (int)shape[1];
    *rows = (int64_t)shape[0];
    return STATUS_OK;
}

static Status count_rows(hid_t dataset, Table table, int64_t *rows)
{
    Table found = table;
    TRY(describe(dataset, &found, rows));
    REQUIRE(found.scalar == table.scalar && found.columns == table.columns,
            "the table '%s' has the wrong type or number of columns", table.name);
    return STATUS_OK;
}

Status reader_rows(hid_t group, Table table, int64_t limit, int64_t *rows)
{
    HANDLE dataset = H5Dopen2(group, table.name, H5P_DEFAULT);
    TRY(count_rows(dataset, table, rows));
    REQUIRE(*rows <= limit, "the table '%s' has %" PRId64 " rows, and the limit is %" PRId64,
            table.name, *rows, limit);
    return STATUS_OK;
}

typedef struct {
    hid_t dataset, transfer;
    Table table;
    int64_t rows;
} OpenTable;

static Status read_range(const OpenTable *open, RowRange range, void *values)
{
    REQUIRE(range.first >= 0 && range.count >= 0 && range.count <= open->rows - range.first,
            "an index points outside the table '%s'", open->table.name);
    if (range.count == 0)
        return STATUS_OK;
    HANDLE in_memory = table_space(open->table, range.count, 0, range.count);
    HANDLE in_file = table_space(open->table, open->rows, range.first, range.count);
    REQUIRE(H5Dread(open->dataset, hdf_type(open->table.scalar), in_memory, in_file, open->transfer,
                    values) >= 0,
            "the table '%s' fails its checksum or cannot be read", open->table.name);
    return STATUS_OK;
}

Status reader_ranges(hid_t group, Table table, int64_t rows, const RowRange *ranges, int count,
                     void *values)
{
    HANDLE dataset = H5Dopen2(group, table.name, H5P_DEFAULT);
    HANDLE transfer = H5Pcreate(H5P_DATASET_XFER);
    H5Pset_edc_check(transfer, H5Z_DISABLE_EDC);
    OpenTable open = {dataset, transfer, table, 0};
    TRY(count_rows(dataset, table, &open.rows));
    REQUIRE(open.rows == rows, "the table '%s' has %" PRId64 " rows instead of %" PRId64,
            table.name, open.rows, rows);

    const int64_t row_bytes = table_row_bytes(table);
    SCOPED char *window = count > 1 ? NEW(char, WINDOW_BYTES) : NULL;
    char *next = values;
    for (int r = 0, end = 1; r < count; r = end++) {
        RowRange span = ranges[r];
        for (; end < count; end++) {
            const int64_t longer = ranges[end].first + ranges[end].count - span.first;
            const int64_t gap = ranges[end].first - (span.first + span.count);
            if (longer * row_bytes > WINDOW_BYTES || gap * row_bytes > GAP_BYTES)
                break;
            span.count = longer;
        }
        const bool alone = end == r + 1;
        TRY(read_range(&open, span, alone ? next : window));
        for (; r < end; next += ranges[r++].count * row_bytes)
            if (!alone)
                memcpy(next, window + (ranges[r].first - span.first) * row_bytes,
                       ranges[r].count * row_bytes);
    }
    return STATUS_OK;
}

Status reader_table(hid_t group, Table table, int64_t rows, void *values)
{
    return reader_ranges(group, table, rows, &(RowRange){0, rows}, 1, values);
}

// The index of the chunks has no checksum, and the library crashes on a chunk that seems shorter
// than its own checksum. A table may also have been compressed since, with h5repack.
static bool has_data(hid_t dataset, double bytes)
{
    HANDLE creation = H5Dget_create_plist(dataset);
    const double stored = (double)H5Dget_storage_size(dataset);
    const bool as_written =
        H5Pget_nfilters(creation) == 1 &&
        H5Pget_filter2(creation, 0, NULL, NULL, NULL, 0, NULL, NULL) == H5Z_FILTER_FLETCHER32;
    return bytes == 0 ||
           (as_written ? stored >= bytes + CHECKSUM_BYTES : MAX_COMPRESSION * stored >= bytes);
}

typedef struct {
    uint64_t *part;
    bool compared; // the hash will be, which makes the checksums of large tables needless
} Walk;

static Status add_table(hid_t dataset, const char *name, const Walk *walk)
{
    HANDLE transfer = H5Pcreate(H5P_DATASET_XFER);
    OpenTable open = {dataset, transfer, {.name = name}, 0};
    uint64_t *part = walk->part;
    TRY(describe(dataset, &open.table, &open.rows));
    const int64_t row_bytes = table_row_bytes(open.table), step = WINDOW_BYTES / row_bytes;
    REQUIRE(has_data(dataset, (double)open.rows * (double)row_bytes),
            "the table '%s' lacks its data", name);
    if (parallel_rank() == 0)
        *part += hash_shape(open.table, open.rows);

    // Windows are dealt whole, so that few ranks touch a small table.
    const int64_t window_count = (open.rows + step - 1) / step;
    if (walk->compared && window_count > 1)
        H5Pset_edc_check(transfer, H5Z_DISABLE_EDC);
    const int64_t end = parallel_share_start(window_count, parallel_rank() + 1);
    SCOPED char *window = NEW(char, MIN(step, open.rows) * row_bytes);
    for (int64_t w = parallel_share_start(window_count, parallel_rank()); w < end; w++) {
        const RowRange range = {w * step, MIN(step, open.rows - w * step)};
        TRY(read_range(&open, range, window));
        *part += hash_rows(open.table, range.first, range.count, window);
    }
    return STATUS_OK;
}

static Status add_attribute(hid_t group, const char *name, uint64_t *part)
{
    HANDLE attribute = H5Aopen(group, name, H5P_DEFAULT);
    if (holds_one(attribute, H5T_STRING)) {
        SCOPED char *text = NULL;
        TRY(reader_text(group, name, &text));
        *part += hash_attribute(name, SCALAR_UINT8, (int64_t)strlen(text), text);
        return STATUS_OK;
    }
    const Scalar scalar = holds_one(attribute, H5T_FLOAT) ? SCALAR_FLOAT64 : SCALAR_INT64;
    uint64_t bits = 0;
    TRY(read_number(group, name, scalar, &bits));
    *part += hash_attribute(name, scalar, 1, &bits);
    return STATUS_OK;
}

// A visitor ends the walk with a positive number, and the library with a negative one.
static herr_t visit_attribute(hid_t group, const char *name, const H5A_info_t *info, void *part)
{
    return strcmp(name, "hash") != 0 && add_attribute(group, name, part) != STATUS_OK;
}

static herr_t visit_link(hid_t group, const char *name, const H5L_info_t *info, void *walk)
{
    HANDLE object = info->type == H5L_TYPE_HARD ? H5Oopen(group, name, H5P_DEFAULT) : -1;
    return H5Iget_type(object) != H5I_GROUP && add_table(object, name, walk) != STATUS_OK;
}

static Status walk_status(herr_t outcome)
{
    REQUIRE(outcome >= 0, "its list of contents cannot be read");
    return outcome == 0 ? STATUS_OK : STATUS_BAD_INPUT;
}

static Status walk_tables(hid_t group, Walk walk)
{
    return walk_status(H5Lvisit(group, H5_INDEX_NAME, H5_ITER_NATIVE, visit_link, &walk));
}

Status reader_verify_tables(hid_t group, uint64_t *part)
{
    return walk_tables(group, (Walk){part, false});
}

Status reader_hash_part(hid_t group, uint64_t *part)
{
    TRY(walk_tables(group, (Walk){part, true}));
    if (parallel_rank() > 0)
        return STATUS_OK;
    return walk_status(
        H5Aiterate2(group, H5_INDEX_NAME, H5_ITER_NATIVE, NULL, visit_attribute, part));
}
