#include "formats/input/centres.h"

#include "formats/input/table.h"

// Sets `columns` and returns true if there are columns named x, y and z.
static bool find_xyz(const Header *header, int columns[3])
{
    const int found[3] = {header_find(header, "x"), header_find(header, "y"),
                          header_find(header, "z")};
    if (found[0] == NO_COLUMN || found[1] == NO_COLUMN || found[2] == NO_COLUMN)
        return false;
    memcpy(columns, found, sizeof found);
    return true;
}

static Status parse(const Source *source, Vec3 **centres, int *count)
{
    OWNED(table) Table *table = NULL;
    TRY(table_open(source, &table));
    int columns[3] = {0, 1, 2};
    REQUIRE(table->column_count >= 3, "line %ld has too few columns: a centre needs x, y and z",
            table->line);
    REQUIRE(
        find_xyz(&table->header, columns) || table->column_count == 3,
        "line %ld has %d columns, but a centre has three; name them x, y and z in a header row, "
        "and do not use commas both in numbers and between them",
        table->line, table->column_count);
    SCOPED LIST(Vec3) list = {0};
    while (!table->at_end) {
        REQUIRE(list.count < MAX_CENTRES, "there are more centres than the limit of %d",
                MAX_CENTRES);
        Vec3 centre;
        for (int a = 0; a < 3; a++)
            TRY(table_coordinate(table, columns[a], &centre.c[a]));
        LIST_PUSH(list, centre);
        TRY(table_advance(table));
    }
    *count = (int)list.count;
    *centres = TAKE(list.items);
    return STATUS_OK;
}

Status centres_parse(const Source *source, Vec3 **centres, int *count)
{
    return source_blame(source, parse(source, centres, count));
}
