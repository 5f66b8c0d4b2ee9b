#include "formats/input/grid/point_columns.h"

// A plain name comes before one such as "x_norm", which serves only among x, y and z.
static bool find_column(const Header *header, Coordinate coordinate, AxisName *name)
{
    for (int lenient = 0; lenient < 1 + (coordinate <= COORDINATE_Z); lenient++)
        for (int column = 0; column < header->column_count; column++) {
            *name = header_axis_name(header, column);
            if (name->coordinate == coordinate && name->known == KNOWN_BY_NAME &&
                (lenient || name->unit != UNIT_NORMALISED))
                return true;
        }
    return false;
}

bool point_columns_find(const Header *header, const Coordinate wanted[3], AxisName names[3])
{
    for (int a = 0; a < 3; a++)
        if (!find_column(header, wanted[a], &names[a]))
            return false;
    return true;
}

bool point_columns_assume(const Header *header, AxisName names[3])
{
    int named = 0, others = 0;
    for (int c = 0; c < 3 && header->column_count == 3; c++) {
        names[c] = header_axis_name(header, c);
        named += names[c].coordinate != COORDINATE_NONE;
        others += (names[c].coordinate && (int)names[c].coordinate != COORDINATE_X + c) ||
                  names[c].unit >= UNIT_DEGREE;
    }
    // One such word in a comment, as in "Long thin bodies", may be prose.
    return header->column_count == 3 && (others == 0 || (header->is_comment && named == 1));
}

Status point_columns_check(const AxisName names[3])
{
    for (const AxisName *name = names; name < names + 3; name++) {
        REQUIRE(axis_name_check_unit(name) == STATUS_OK,
                "%s; convert it to %s, and say so in the header", status_message(),
                coordinate_is_angle(name->coordinate) ? "degrees" : "m");
        REQUIRE(
            name->system != SYSTEM_ROTATED,
            "'%s' belongs to a rotated pole; give true longitudes and latitudes, as lon and lat",
            name->label);
        REQUIRE(name->sense != SENSE_REVERSED &&
                    (name->sense != SENSE_UP || name->coordinate != COORDINATE_DEPTH),
                "'%s' counts the other way than a %s does; change its sign, and name it '%s'",
                name->label, COORDINATE_NAMES[name->coordinate],
                COORDINATE_NAMES[name->coordinate]);
    }
    return STATUS_OK;
}
