#include "formats/input/points/centres.h"

#include "formats/input/grid/point_columns.h"
#include "formats/input/text/table.h"

static Status find_columns(const Table *table, AxisName names[3])
{
    static const Coordinate XYZ[3] = {COORDINATE_X, COORDINATE_Y, COORDINATE_Z};
    REQUIRE(table->column_count >= 3, "line %ld has too few columns: a centre needs x, y and z",
            table->line);
    if (point_columns_find(&table->header, XYZ, names))
        return STATUS_OK;
    REQUIRE(
        table->column_count == 3,
        "line %ld has %d columns, but a centre has three; name them x, y and z in a header row, "
        "and do not use commas both in numbers and between them",
        table->line, table->column_count);
    REQUIRE(point_columns_assume(&table->header, names),
            "a centre needs x, y and z, but the columns are %s", header_list(&table->header).text);
    return STATUS_OK;
}

static Status parse(const Source *source, Vec3 **centres, int *count)
{
    OWNED(table) Table *table = NULL;
    TRY(table_open(source, &table));
    AxisName names[3];
    TRY(find_columns(table, names));
    TRY(point_columns_check(names));
    for (int a = 0; a < 3; a++)
        if (names[a].unit != UNIT_METRE && UNIT_METRES[names[a].unit] > 0) {
            source_warn(source, "'%s' is not converted: centres are in the mesh's own unit",
                        names[a].label);
            break;
        }
    SCOPED LIST(Vec3) list = {0};
    while (!table->at_end) {
        REQUIRE(list.count < MAX_CENTRES, "there are more centres than the limit of %d",
                MAX_CENTRES);
        Vec3 centre;
        for (int a = 0; a < 3; a++)
            TRY(table_coordinate(table, names[a].column, &centre.c[a]));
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
