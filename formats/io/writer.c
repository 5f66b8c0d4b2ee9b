#include "formats/io/writer.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "formats/io/draft.h"
#include "formats/io/hash.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { CHUNK_BYTES = 1 << 18, CHUNKS_PER_ROUND = 16 };
// Bounds on the library's own records: for a file, for each table, and for each chunk.
enum { FILE_OVERHEAD = 1 << 14, TABLE_OVERHEAD = 1 << 12, CHUNK_OVERHEAD = 128 };

struct Writer {
    Status status; // the same on every rank
    Draft draft;   // rank 0 owns it
    int folder;    // of the draft, if MPI-IO needs an alias for it; otherwise -1
    int64_t reserved;
    hid_t file, group, transfer;
    bool hashed;
    uint64_t hash_part;
};

static bool is_active(const Writer *writer)
{
    return writer->status == STATUS_OK && writer->file >= 0;
}

void writer_check(Writer *writer, Status status)
{
    if (writer->status == STATUS_OK)
        writer->status = status_agree(status);
}

// The library keeps the cause of a failed system call only as text, but errno still has it.
static void check_call(Writer *writer, bool succeeded)
{
    if (writer->status != STATUS_OK)
        return;
    const Draft *draft = &writer->draft;
    const bool cause_known = errno == ENOSPC || errno == EDQUOT || errno == EFBIG || errno == EIO;
    writer_check(writer, succeeded ? STATUS_OK
                                   : FAIL(STATUS_BAD_INPUT, "cannot write '%s': %s",
                                          draft->is_stream ? draft->temporary : draft->target,
                                          cause_known ? strerror(errno) : "HDF5 failed"));
}

// A rank whose write fails inside a collective call may leave the others waiting. So a full disk is
// found before the library meets it.
static void reserve(Writer *writer, int64_t bytes)
{
    writer->reserved += bytes;
    writer_check(writer, draft_reserve(&writer->draft, writer->reserved));
}

// Without time stamps, a rerun gives the same bytes.
static hid_t timeless(hid_t class)
{
    const hid_t creation = H5Pcreate(class);
    H5Pset_obj_track_times(creation, false);
    return creation;
}

// ROMIO takes what precedes a colon for a file system's name, and Open MPI's own layer overflows a
// buffer on long paths. Such a draft is reached through its open folder.
static void name_for_mpi(Writer *writer, char name[PATH_MAX])
{
    enum { LONGEST_PLAIN = 200 };
    if (!strchr(name, ':') && strlen(name) <= LONGEST_PLAIN)
        return;
    char *last = strrchr(name, '/');
    *last = '\0';
    writer->folder = open(name, O_PATH | O_DIRECTORY | O_CLOEXEC);
    const char *draft = writer->draft.temporary + (last - name);
    snprintf(name, PATH_MAX, "/proc/self/fd/%d%.32s", writer->folder, draft);
}

static void create_file(Writer *writer)
{
    HANDLE creation = timeless(H5P_FILE_CREATE);
    HANDLE access = hdf_file_access();
    // The oldest layout whose metadata has checksums.
    H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);
    writer->transfer = H5Pcreate(H5P_DATASET_XFER);
    char name[PATH_MAX];
    if (parallel_size() > 1) {
        MPI_Bcast(writer->draft.temporary, PATH_MAX, MPI_CHAR, 0, MPI_COMM_WORLD);
        MPI_Bcast(writer->draft.target, PATH_MAX, MPI_CHAR, 0, MPI_COMM_WORLD);
        name_for_mpi(writer, memcpy(name, writer->draft.temporary, PATH_MAX));
        H5Pset_fapl_mpio(access, MPI_COMM_WORLD, MPI_INFO_NULL);
        H5Pset_dxpl_mpio(writer->transfer, H5FD_MPIO_COLLECTIVE);
    }
    writer->file = H5Fcreate(parallel_size() > 1 ? name : writer->draft.temporary, H5F_ACC_TRUNC,
                             creation, access);
    check_call(writer, writer->file >= 0);
}

Writer *writer_begin(const char *path)
{
    Writer *writer = NEW(Writer, 1);
    writer->file = writer->group = writer->transfer = H5I_INVALID_HID;
    writer->draft.descriptor = writer->folder = -1;
    if (!path)
        return writer;
    writer_check(writer, parallel_rank() == 0 ? draft_begin(path, &writer->draft) : STATUS_OK);
    if (writer->status == STATUS_OK)
        create_file(writer);
    if (is_active(writer))
        reserve(writer, FILE_OVERHEAD);
    return writer;
}

Status writer_finish(Writer *writer)
{
    const bool complete = is_active(writer);
    hdf_release(&writer->group);
    hdf_release(&writer->transfer);
    if (writer->file >= 0)
        check_call(writer, H5Fclose(writer->file) >= 0);
    if (complete && writer->status == STATUS_OK)
        writer_check(writer, parallel_rank() == 0 ? draft_publish(&writer->draft) : STATUS_OK);
    draft_discard(&writer->draft);
    if (writer->folder >= 0)
        close(writer->folder);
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
    writer->group = H5Lexists(writer->file, path, H5P_DEFAULT) > 0
                        ? H5Gopen2(writer->file, path, H5P_DEFAULT)
                        : create_group(writer->file, path);
    writer->hashed = hashed;
    check_call(writer, writer->group >= 0);
}

void writer_subgroup(Writer *writer, const char *name)
{
    if (!is_active(writer))
        return;
    HANDLE group = create_group(writer->group, name);
    check_call(writer, group >= 0);
}

void writer_copy(Writer *writer, hid_t group, const char *name)
{
    if (!is_active(writer))
        return;
    check_call(writer, H5Ocopy(group, ".", writer->group, name, H5P_DEFAULT, H5P_DEFAULT) >= 0);
}

uint64_t writer_hash(const Writer *writer)
{
    uint64_t hash = writer->hash_part;
    parallel_reduce(&hash, 1, MPI_UINT64_T, MPI_SUM);
    return hash;
}

static void put_attribute(Writer *writer, const char *name, hid_t type, hsize_t count,
                          const void *values)
{
    if (!is_active(writer))
        return;
    HANDLE space = count == 1 ? H5Screate(H5S_SCALAR) : H5Screate_simple(1, &count, NULL);
    HANDLE attribute = H5Acreate2(writer->group, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
    writer->reserved += (int64_t)(count * H5Tget_size(type));
    check_call(writer, H5Awrite(attribute, type, values) >= 0);
}

// For the terms that every rank knows.
static void add_once(Writer *writer, uint64_t term)
{
    if (writer->hashed && parallel_rank() == 0)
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

static hid_t create_table(Writer *writer, Table table, int64_t rows, int64_t *chunk_rows)
{
    // Chunks of equal fill, because the last one is stored whole.
    const int64_t row_bytes = table_row_bytes(table);
    const int64_t chunk_count = MAX(1, divide_up(rows * row_bytes, CHUNK_BYTES));
    *chunk_rows = MAX(1, divide_up(rows, chunk_count));
    reserve(writer, TABLE_OVERHEAD + chunk_count * (*chunk_rows * row_bytes + CHUNK_OVERHEAD));
    if (!is_active(writer))
        return H5I_INVALID_HID;

    HANDLE space = table_space(table, rows, 0, 0);
    HANDLE creation = timeless(H5P_DATASET_CREATE);
    H5Pset_chunk(creation, H5Sget_simple_extent_ndims(space),
                 (hsize_t[]){*chunk_rows, table.columns});
    H5Pset_fletcher32(creation);
    const hid_t dataset = H5Dcreate2(writer->group, table.name, hdf_type(table.scalar), space,
                                     H5P_DEFAULT, creation, H5P_DEFAULT);
    check_call(writer, dataset >= 0);
    return dataset;
}

void writer_generate(Writer *writer, Table table, int64_t count, Fill *fill, void *context)
{
    if (!is_active(writer))
        return;
    int64_t rows = 0, chunk_rows = 0;
    const int64_t start = parallel_offset(count, &rows), end = start + count;
    const hid_t dataset = create_table(writer, table, rows, &chunk_rows);
    add_once(writer, hash_shape(table, rows));

    // Rounds end where chunks do, so that a rank writes each of its chunks once.
    const int64_t step = CHUNKS_PER_ROUND * chunk_rows;
    SCOPED char *buffer = NEW(char, MIN(step, count) * table_row_bytes(table));
    for (int64_t first = start; is_active(writer) && parallel_max(first < end) > 0;) {
        const int64_t part = MIN(end, (first / step + 1) * step) - first;
        if (part > 0)
            fill(context, first - start, part, buffer);
        if (writer->hashed)
            writer->hash_part += hash_rows(table, first, part, buffer);
        HANDLE in_memory = table_space(table, part, 0, part);
        HANDLE in_file = table_space(table, rows, first, part);
        check_call(writer, H5Dwrite(dataset, hdf_type(table.scalar), in_memory, in_file,
                                    writer->transfer, buffer) >= 0);
        first += part;
    }
    if (dataset >= 0)
        check_call(writer, H5Dclose(dataset) >= 0);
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
    const int64_t first = parallel_share_start(count, parallel_rank());
    const int64_t end = parallel_share_start(count, parallel_rank() + 1);
    const char *share = first > 0 ? (const char *)rows + first * table_row_bytes(table) : rows;
    writer_table(writer, table, end - first, share);
}
