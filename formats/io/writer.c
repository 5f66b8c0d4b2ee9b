#include "formats/io/writer.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "formats/io/draft.h"
#include "formats/io/hash.h"

#include <errno.h>
#include <string.h>

enum { CHUNK_BYTES = 1 << 18, CHUNKS_PER_ROUND = 4 };
// Bounds on the library's own records: for each table, and for each chunk.
enum { TABLE_OVERHEAD = 1 << 12, CHUNK_OVERHEAD = 128 };

struct Writer {
    Status status; // the same on every rank
    bool discards;
    Draft draft;
    int64_t reserved;
    hid_t file, group; // on rank 0
    bool hashed;
    uint64_t hash_part, unguarded_part;
};

static bool is_active(const Writer *writer)
{
    return writer->status == STATUS_OK && !writer->discards;
}

static bool is_head(void)
{
    return parallel_rank() == 0;
}

static bool is_shared(void)
{
    return parallel_size() > 1;
}

void writer_check(Writer *writer, Status status)
{
    if (writer->status == STATUS_OK)
        writer->status = status_agree(status);
}

// The library keeps the cause of a failed system call only as text, but errno still has it.
static Status call_status(const Writer *writer, bool succeeded)
{
    const Draft *draft = &writer->draft;
    const bool cause_known = errno == ENOSPC || errno == EDQUOT || errno == EFBIG || errno == EIO;
    REQUIRE(succeeded, "cannot write '%s': %s", draft->is_stream ? draft->temporary : draft->target,
            cause_known ? strerror(errno) : "HDF5 failed");
    return STATUS_OK;
}

static void check_call(Writer *writer, bool succeeded)
{
    if (writer->status == STATUS_OK)
        writer_check(writer, call_status(writer, succeeded));
}

// The library copes badly with a full disk, so that is found before it meets one.
static void reserve(Writer *writer, int64_t bytes)
{
    writer->reserved += bytes;
    writer_check(writer, is_head() ? draft_reserve(&writer->draft, writer->reserved) : STATUS_OK);
}

double writer_room_for(double bytes, int tables)
{
    // Rounding adds up to a row to each chunk, which for most tables is less than its records.
    return bytes + tables * TABLE_OVERHEAD + (tables + bytes / CHUNK_BYTES) * 2 * CHUNK_OVERHEAD;
}

static herr_t add_room(hid_t group, const char *name, const H5L_info_t *info, void *room)
{
    HANDLE object = H5Oopen(group, name, H5P_DEFAULT);
    const bool is_table = H5Iget_type(object) == H5I_DATASET;
    *(double *)room +=
        writer_room_for(is_table ? (double)H5Dget_storage_size(object) : 0, is_table);
    return 0;
}

double writer_room_for_copy(hid_t group)
{
    double room = TABLE_OVERHEAD;
    H5Lvisit(group, H5_INDEX_NAME, H5_ITER_NATIVE, add_room, &room);
    return room;
}

// Without time stamps, a rerun gives the same bytes.
static hid_t timeless(hid_t class)
{
    const hid_t creation = H5Pcreate(class);
    H5Pset_obj_track_times(creation, false);
    return creation;
}

// Collective. The caller discards the draft.
static Status begin_draft(const char *path, Draft *draft)
{
    *draft = (Draft){.descriptor = -1};
    TRY(status_agree(is_head() ? draft_begin(path, draft) : STATUS_OK));
    if (!is_shared())
        return STATUS_OK;
    parallel_broadcast(draft, sizeof *draft);
    TRY(status_agree(is_head() ? STATUS_OK : draft_join(draft)));
    return status_agree(draft_share(draft));
}

Status writer_rehearse(const char *path)
{
    __attribute__((cleanup(draft_discard))) Draft draft;
    TRY(begin_draft(path, &draft));
    TRY(status_agree(draft_write_at(&draft, parallel_rank(), "", 1)));
    return status_agree(draft_leave(&draft));
}

static bool create_file(Writer *writer)
{
    HANDLE creation = timeless(H5P_FILE_CREATE);
    HANDLE access = hdf_file_access();
    // The oldest layout whose metadata has checksums.
    H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);
    writer->file = H5Fcreate(writer->draft.temporary, H5F_ACC_TRUNC, creation, access);
    return writer->file >= 0;
}

Writer *writer_begin(const char *path)
{
    Writer *writer = NEW(Writer, 1);
    writer->file = writer->group = H5I_INVALID_HID;
    writer->draft.descriptor = -1;
    writer->discards = !path;
    if (path)
        writer->status = begin_draft(path, &writer->draft);
    if (is_active(writer))
        check_call(writer, !is_head() || create_file(writer));
    if (is_active(writer))
        reserve(writer, WRITER_FILE_ROOM);
    return writer;
}

Status writer_finish(Writer *writer)
{
    if (is_active(writer))
        writer_check(writer, is_head() ? STATUS_OK : draft_leave(&writer->draft));
    hdf_release(&writer->group);
    check_call(writer, writer->file < 0 || H5Fclose(writer->file) >= 0);
    if (is_active(writer))
        writer_check(writer, is_head() ? draft_publish(&writer->draft) : STATUS_OK);
    draft_discard(&writer->draft);
    const Status status = writer->status;
    memory_free(writer);
    return status;
}

const char *writer_target(const Writer *writer)
{
    return is_active(writer) && !writer->draft.is_stream ? writer->draft.target : NULL;
}

static hid_t create_group(hid_t parent, const char *name)
{
    HANDLE creation = timeless(H5P_GROUP_CREATE);
    return H5Gcreate2(parent, name, H5P_DEFAULT, creation, H5P_DEFAULT);
}

void writer_enter(Writer *writer, const char *path, bool hashed)
{
    if (!is_active(writer))
        return;
    hdf_release(&writer->group);
    if (is_head())
        writer->group = H5Lexists(writer->file, path, H5P_DEFAULT) > 0
                            ? H5Gopen2(writer->file, path, H5P_DEFAULT)
                            : create_group(writer->file, path);
    writer->hashed = hashed;
    check_call(writer, !is_head() || writer->group >= 0);
}

void writer_subgroup(Writer *writer, const char *name)
{
    if (!is_active(writer))
        return;
    HANDLE group = is_head() ? create_group(writer->group, name) : 0;
    check_call(writer, group >= 0);
}

void writer_copy(Writer *writer, hid_t group, const char *name)
{
    if (is_active(writer))
        reserve(writer, (int64_t)writer_room_for_copy(group));
    if (is_active(writer))
        check_call(writer, H5Ocopy(group, ".", writer->group, name, H5P_DEFAULT, H5P_DEFAULT) >= 0);
}

void writer_link(Writer *writer, const char *target, const char *name)
{
    if (is_active(writer))
        check_call(writer, !is_head() || H5Lcreate_hard(writer->file, target, writer->group, name,
                                                        H5P_DEFAULT, H5P_DEFAULT) >= 0);
}

static uint64_t sum_parts(uint64_t part)
{
    parallel_reduce(&part, 1, MPI_UINT64_T, MPI_SUM);
    return part;
}

uint64_t writer_hash(const Writer *writer)
{
    return sum_parts(writer->hash_part);
}

uint64_t writer_unguarded_hash(const Writer *writer)
{
    return sum_parts(writer->unguarded_part);
}

static bool create_attribute(hid_t group, const char *name, hid_t type, hsize_t count,
                             const void *values)
{
    HANDLE space = count == 1 ? H5Screate(H5S_SCALAR) : H5Screate_simple(1, &count, NULL);
    HANDLE attribute = H5Acreate2(group, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
    return H5Awrite(attribute, type, values) >= 0;
}

static void put_attribute(Writer *writer, const char *name, hid_t type, hsize_t count,
                          const void *values)
{
    if (!is_active(writer))
        return;
    writer->reserved += (int64_t)(count * H5Tget_size(type));
    check_call(writer, !is_head() || create_attribute(writer->group, name, type, count, values));
}

// For the terms that every rank knows.
static void add_once(Writer *writer, uint64_t term)
{
    if (writer->hashed && is_head())
        writer->hash_part += term;
}

void writer_integer(Writer *writer, const char *name, int64_t value)
{
    put_attribute(writer, name, H5T_NATIVE_INT64, 1, &value);
    add_once(writer, hash_attribute(name, SCALAR_INT64, 1, &value));
}

void writer_real(Writer *writer, const char *name, double value)
{
    put_attribute(writer, name, H5T_NATIVE_DOUBLE, 1, &value);
    add_once(writer, hash_attribute(name, SCALAR_FLOAT64, 1, &value));
}

// ParaView accepts only a text of fixed length with no room for a terminator.
void writer_text(Writer *writer, const char *name, const char *text)
{
    const size_t length = strlen(text);
    HANDLE type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, MAX(length, 1));
    H5Tset_strpad(type, H5T_STR_NULLPAD);
    put_attribute(writer, name, type, 1, text);
    add_once(writer, hash_attribute(name, SCALAR_UINT8, (int64_t)length, text));
}

void writer_integers(Writer *writer, const char *name, const int64_t *values, int count)
{
    put_attribute(writer, name, H5T_NATIVE_INT64, count, values);
}

static int64_t divide_up(int64_t a, int64_t b)
{
    return (a + b - 1) / b;
}

typedef struct {
    Table table;
    int64_t rows, chunk_rows;
    hid_t dataset;   // on rank 0
    haddr_t address; // of the rows, if the ranks share the file
    uint64_t *hash;  // that it adds to, or NULL
} OpenTable;

static bool create_dataset(const Writer *writer, OpenTable *open)
{
    const Table table = open->table;
    HANDLE space = table_space(table, open->rows, 0, 0);
    HANDLE creation = timeless(H5P_DATASET_CREATE);
    if (is_shared()) {
        H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY);
        H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
    } else {
        H5Pset_chunk(creation, H5Sget_simple_extent_ndims(space),
                     (hsize_t[]){open->chunk_rows, table.columns});
        H5Pset_fletcher32(creation);
    }
    open->dataset = H5Dcreate2(writer->group, table.name, hdf_type(table.scalar), space,
                               H5P_DEFAULT, creation, H5P_DEFAULT);
    open->address = H5Dget_offset(open->dataset);
    return open->dataset >= 0 && (!is_shared() || open->rows == 0 || open->address != HADDR_UNDEF);
}

static OpenTable open_table(Writer *writer, Table table, int64_t rows)
{
    // Chunks of equal fill, because the last one is stored whole.
    const int64_t row_bytes = table_row_bytes(table);
    const int64_t chunk_count = MAX(1, divide_up(rows * row_bytes, CHUNK_BYTES));
    OpenTable open = {table, rows, MAX(1, divide_up(rows, chunk_count)), H5I_INVALID_HID,
                      .hash = writer->hashed ? &writer->hash_part
                              : is_shared()  ? &writer->unguarded_part
                                             : NULL};
    reserve(writer, TABLE_OVERHEAD + chunk_count * (open.chunk_rows * row_bytes + CHUNK_OVERHEAD));
    if (is_active(writer))
        check_call(writer, !is_head() || create_dataset(writer, &open));
    parallel_broadcast(&open.address, sizeof open.address);
    if (open.hash && is_head())
        *open.hash += hash_shape(table, rows);
    return open;
}

static Status put_rows(const Writer *writer, const OpenTable *open, RowRange range,
                       const void *values)
{
    const Table table = open->table;
    if (open->hash)
        *open->hash += hash_rows(table, range.first, range.count, values);
    const int64_t row_bytes = table_row_bytes(table);
    if (is_shared())
        return draft_write_at(&writer->draft, (int64_t)open->address + range.first * row_bytes,
                              values, range.count * row_bytes);
    HANDLE in_memory = table_space(table, range.count, 0, range.count);
    HANDLE in_file = table_space(table, open->rows, range.first, range.count);
    return call_status(writer, H5Dwrite(open->dataset, hdf_type(table.scalar), in_memory, in_file,
                                        H5P_DEFAULT, values) >= 0);
}

// Rounds end where chunks do, so that each chunk is written once.
static Status put_ranges(const Writer *writer, const OpenTable *open, const RowRange *ranges,
                         int range_count, Fill *fill, void *context)
{
    const int64_t step = CHUNKS_PER_ROUND * open->chunk_rows;
    SCOPED char *buffer = NEW(char, MIN(step, open->rows) * table_row_bytes(open->table));
    int64_t done = 0;
    for (int r = 0; r < range_count;) {
        int64_t first = ranges[r].first, end = first;
        for (; r < range_count && ranges[r].first == end; r++)
            end += ranges[r].count;
        for (int64_t count; first < end; first += count, done += count) {
            count = MIN(end, (first / step + 1) * step) - first;
            fill(context, done, count, buffer);
            TRY(put_rows(writer, open, (RowRange){first, count}, buffer));
        }
    }
    return STATUS_OK;
}

void writer_generate_ranges(Writer *writer, Table table, int64_t rows, const RowRange *ranges,
                            int range_count, Fill *fill, void *context)
{
    if (!is_active(writer))
        return;
    const OpenTable open = open_table(writer, table, rows);
    if (is_active(writer))
        writer_check(writer, put_ranges(writer, &open, ranges, range_count, fill, context));
    check_call(writer, open.dataset < 0 || H5Dclose(open.dataset) >= 0);
}

void writer_generate(Writer *writer, Table table, int64_t count, Fill *fill, void *context)
{
    int64_t rows = 0;
    const RowRange range = {parallel_offset(count, &rows), count};
    writer_generate_ranges(writer, table, rows, &range, 1, fill, context);
}

typedef struct {
    const char *bytes;
    int64_t row_bytes;
} HeldRows;

static void copy_rows(void *context, int64_t first, int64_t count, void *rows)
{
    const HeldRows *held = context;
    memcpy(rows, held->bytes + first * held->row_bytes, count * held->row_bytes);
}

void writer_table(Writer *writer, Table table, int64_t count, const void *rows)
{
    writer_generate(writer, table, count, copy_rows, &(HeldRows){rows, table_row_bytes(table)});
}

void writer_replicated(Writer *writer, Table table, int64_t count, const void *rows)
{
    const RowRange own = rows_share(count);
    const char *share =
        own.first > 0 ? (const char *)rows + own.first * table_row_bytes(table) : rows;
    writer_table(writer, table, own.count, share);
}
