#include "formats/input/points.h"

#include "formats/input/table.h"

static const Coordinate COORDINATES[][3] = {
    [POINTS_XYZ] = {COORDINATE_X, COORDINATE_Y, COORDINATE_Z},
    [POINTS_BY_DEPTH] = {COORDINATE_LONGITUDE, COORDINATE_LATITUDE, COORDINATE_DEPTH},
    [POINTS_BY_RADIUS] = {COORDINATE_LONGITUDE, COORDINATE_LATITUDE, COORDINATE_RADIUS}};

static int find_column(const Header *header, Coordinate coordinate)
{
    for (int column = 0; column < header->column_count; column++) {
        const AxisName name = header_axis_name(header, column);
        if (name.coordinate == coordinate && name.known == KNOWN_BY_NAME &&
            name.unit != UNIT_NORMALISED)
            return column;
    }
    return NO_COLUMN;
}

// Three columns are x, y and z, unless a name speaks of a coordinate. Then all three must be named.
static Status find_columns(const Header *header, int columns[3], PointsKind *kind)
{
    for (*kind = 0; *kind < LENGTH(COORDINATES); ++*kind) {
        int found = 0;
        while (found < 3 &&
               (columns[found] = find_column(header, COORDINATES[*kind][found])) != NO_COLUMN)
            found++;
        if (found == 3)
            return STATUS_OK;
    }
    *kind = POINTS_XYZ;
    bool plain = header->column_count == 3;
    for (int c = 0; plain && c < 3; c++) {
        columns[c] = c;
        plain = header_axis_name(header, c).coordinate == COORDINATE_NONE;
    }
    REQUIRE(plain,
            "a point needs three columns without names, or a header row that names x, y and z, or "
            "lon, lat and depth or radius; the columns are %s",
            header_list(header).text);
    return STATUS_OK;
}

static double factor_of(Unit unit)
{
    return unit == UNIT_KILOMETRE ? 1e3 : unit == UNIT_RADIAN ? 180 / M_PI : 1;
}

static Status parse(const Source *source, PointList *points)
{
    OWNED(table) Table *table = NULL;
    TRY(table_open(source, &table));
    int columns[3];
    TRY(find_columns(&table->header, columns, &points->kind));
    double factors[3];
    for (int c = 0; c < 3; c++)
        factors[c] = factor_of(header_axis_name(&table->header, columns[c]).unit);
    while (!table->at_end) {
        Vec3 row;
        for (int c = 0; c < 3; c++) {
            TRY(table_coordinate(table, columns[c], &row.c[c]));
            row.c[c] *= factors[c];
        }
        REQUIRE(points->kind == POINTS_XYZ || fabs(row.c[1]) <= 90,
                "line %ld: the latitude %g is not between -90 and 90", table->line, row.c[1]);
        LIST_PUSH(points->rows, row);
        TRY(table_advance(table));
    }
    return STATUS_OK;
}

Status points_parse(const Source *source, PointList *points)
{
    return source_blame(source, parse(source, points));
}
