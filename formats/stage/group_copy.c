#include "formats/stage/group_copy.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "formats/io/reader.h"

#include <stdio.h>

enum { NAME_BYTES = 128 };

// An attribute or a table of the source. An attribute has one of `integer`, `real` and `text`.
typedef struct {
    char name[NAME_BYTES];
    H5T_class_t class;
    int64_t integer;
    double real;
    char *text;
    Scalar scalar;
    hsize_t shape[2];
} Member;

typedef struct {
    LIST(Member) attributes, tables;
} Contents;

static void release_contents(Contents *contents)
{
    for (size_t a = 0; a < contents->attributes.count; a++)
        memory_free(contents->attributes.items[a].text);
    memory_free(contents->attributes.items);
    memory_free(contents->tables.items);
}

static herr_t list_attribute(hid_t group, const char *name, const H5A_info_t *info, void *context)
{
    HANDLE attribute = H5Aopen(group, name, H5P_DEFAULT);
    HANDLE type = H5Aget_type(attribute);
    HANDLE space = H5Aget_space(attribute);
    Member member = {.class = H5Tget_class(type)};
    snprintf(member.name, sizeof member.name, "%s", name);
    bool read = H5Sget_simple_extent_npoints(space) == 1;
    if (member.class == H5T_STRING)
        read = read && reader_text(group, name, &member.text) == STATUS_OK;
    else if (member.class == H5T_FLOAT)
        read = read && reader_real(group, name, &member.real) == STATUS_OK;
    else
        read = read && H5Aread(attribute, H5T_NATIVE_INT64, &member.integer) >= 0;
    LIST_PUSH(((Contents *)context)->attributes, member);
    return read ? 0 : -1;
}

static herr_t list_table(hid_t group, const char *name, const H5L_info_t *info, void *context)
{
    HANDLE object = H5Oopen(group, name, H5P_DEFAULT);
    if (H5Iget_type(object) == H5I_GROUP)
        return 0;
    HANDLE type = H5Dget_type(object);
    HANDLE space = H5Dget_space(object);
    Member member = {.scalar = hdf_scalar(type), .shape = {0, 1}};
    snprintf(member.name, sizeof member.name, "%s", name);
    if (member.scalar == SCALAR_COUNT || H5Sget_simple_extent_ndims(space) > 2 ||
        H5Sget_simple_extent_dims(space, member.shape, NULL) < 0)
        return -1;
    LIST_PUSH(((Contents *)context)->tables, member);
    return 0;
}

static Status list_contents(hid_t source, Contents *contents)
{
    REQUIRE(H5Aiterate2(source, H5_INDEX_NAME, H5_ITER_INC, NULL, list_attribute, contents) == 0 &&
                H5Literate(source, H5_INDEX_NAME, H5_ITER_INC, NULL, list_table, contents) == 0,
            "the input can no longer be read");
    return STATUS_OK;
}

// This rank's share of a table of the source.
typedef struct {
    hid_t group;
    Table table;
    int64_t rows;
    RowRange share;
    Status status;
} Transfer;

static void read_rows(void *context, int64_t first, int64_t count, void *rows)
{
    Transfer *from = context;
    const RowRange range = {from->share.first + first, count};
    if (from->status == STATUS_OK)
        from->status = reader_ranges(from->group, from->table, from->rows, &range, 1, rows);
}

static void copy_table(Writer *writer, hid_t source, const Member *member, const char *group)
{
    char path[2 * NAME_BYTES];
    snprintf(path, sizeof path, "%s/%s", group, member->name);
    const int64_t rows = (int64_t)member->shape[0];
    const int columns = (int)member->shape[1];
    Transfer from = {
        source, {member->name, member->scalar, columns}, rows, rows_share(rows), STATUS_OK};
    writer_generate(writer, (Table){path, member->scalar, columns}, from.share.count, read_rows,
                    &from);
    writer_check(writer, from.status);
}

static void copy_attribute(Writer *writer, const Member *member)
{
    if (member->class == H5T_STRING)
        writer_text(writer, member->name, member->text);
    else if (member->class == H5T_FLOAT)
        writer_real(writer, member->name, member->real);
    else
        writer_integer(writer, member->name, member->integer);
}

void group_copy(Writer *writer, hid_t source, const char *parent, const char *name)
{
    __attribute__((cleanup(release_contents))) Contents contents = {0};
    const Status listed = status_agree(list_contents(source, &contents));
    writer_check(writer, listed);
    if (listed != STATUS_OK)
        return;
    char path[2 * NAME_BYTES];
    snprintf(path, sizeof path, "%s/%s", parent, name);
    writer_enter(writer, path, false);
    for (size_t a = 0; a < contents.attributes.count; a++)
        copy_attribute(writer, &contents.attributes.items[a]);
    writer_enter(writer, parent, true);
    for (size_t t = 0; t < contents.tables.count; t++)
        copy_table(writer, source, &contents.tables.items[t], name);
}
