#include "formats/input/points/points.h"

#include "formats/input/grid/point_columns.h"
#include "formats/input/text/table.h"

static const Coordinate COORDINATES[][3] = {
    [POINTS_XYZ] = {COORDINATE_X, COORDINATE_Y, COORDINATE_Z},
    [POINTS_BY_DEPTH] = {COORDINATE_LONGITUDE, COORDINATE_LATITUDE, COORDINATE_DEPTH},
    [POINTS_BY_RADIUS] = {COORDINATE_LONGITUDE, COORDINATE_LATITUDE, COORDINATE_RADIUS}};

static Status find_columns(const Header *header, AxisName names[3], PointsKind *kind)
{
    for (*kind = 0; *kind < LENGTH(COORDINATES); ++*kind)
        if (point_columns_find(header, COORDINATES[*kind], names))
            return STATUS_OK;
    *kind = POINTS_XYZ;
    REQUIRE(point_columns_assume(header, names),
            "a point needs three columns without names, or a header row that names x, y and z, or "
            "lon, lat and depth or radius; the columns are %s",
            header_list(header).text);
    return STATUS_OK;
}

static double factor_of(Unit unit)
{
    return UNIT_METRES[unit] > 0 ? UNIT_METRES[unit] : unit == UNIT_RADIAN ? 180 / M_PI : 1;
}

static Status parse(const Source *source, PointList *points)
{
    OWNED(table) Table *table = NULL;
    TRY(table_open(source, &table));
    AxisName names[3];
    TRY(find_columns(&table->header, names, &points->kind));
    TRY(point_columns_check(names));
    for (int c = 0; c < 3; c++)
        if (factor_of(names[c].unit) < 1)
            source_warn(source, "'%s' is converted to metres; if the mesh is in %s, name no unit",
                        names[c].label, UNIT_NAMES[names[c].unit]);
    while (!table->at_end) {
        Vec3 row;
        for (int c = 0; c < 3; c++) {
            TRY(table_coordinate(table, names[c].column, &row.c[c]));
            row.c[c] *= factor_of(names[c].unit);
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
