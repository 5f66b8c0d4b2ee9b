#include "table/axis_name.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *const UNIT_NAMES[UNIT_COUNT] = {"",   "m",          "km",      "cm",     "mm",
                                            "ft", "normalised", "degrees", "radians"};
const double UNIT_METRES[UNIT_COUNT] = {0, 1, 1e3, 1e-2, 1e-3, 0.3048};

Direction direction_of(Coordinate coordinate)
{
    switch (coordinate) {
    case COORDINATE_X:
    case COORDINATE_LONGITUDE:
        return EASTWARD;
    case COORDINATE_Y:
    case COORDINATE_LATITUDE:
    case COORDINATE_COLATITUDE:
        return NORTHWARD;
    default:
        return VERTICAL;
    }
}

Status axis_name_check_unit(const AxisName *name)
{
    REQUIRE(!*name->foreign_unit, "'%s' is in '%s', which is no unit of %s that agca knows",
            name->label, name->foreign_unit,
            !name->coordinate                       ? "length or angle"
            : coordinate_is_angle(name->coordinate) ? "angle"
                                                    : "length");
    return STATUS_OK;
}

static int compare_columns(const void *first, const void *second)
{
    return ((const AxisName *)first)->column - ((const AxisName *)second)->column;
}

static const char *sense_suffix(const AxisName *name)
{
    const bool longitude = name->coordinate == COORDINATE_LONGITUDE;
    if (name->sense == SENSE_FORWARD)
        return longitude ? "_east" : "_north";
    return name->sense != SENSE_REVERSED ? "" : longitude ? "_west" : "_south";
}

SettingText axis_names_setting(const AxisName names[DIRECTION_COUNT])
{
    AxisName sorted[DIRECTION_COUNT];
    memcpy(sorted, names, sizeof sorted);
    qsort(sorted, DIRECTION_COUNT, sizeof *sorted, compare_columns);
    SettingText setting = {":coordinates"};
    char joint = '=';
    for (const AxisName *name = sorted; name < sorted + DIRECTION_COUNT; name++) {
        if (!name->coordinate)
            continue;
        // Three letters are enough for lon, lat, deg and rad.
        const bool brief =
            name->coordinate == COORDINATE_LONGITUDE || name->coordinate == COORDINATE_LATITUDE;
        const size_t length = strlen(setting.text);
        snprintf(setting.text + length, sizeof setting.text - length, "%c%.*s%s%.*s%s", joint,
                 brief ? 3 : 10, COORDINATE_NAMES[name->coordinate], name->unit ? "_" : "",
                 name->unit >= UNIT_DEGREE ? 3 : 10, UNIT_NAMES[name->unit], sense_suffix(name));
        joint = ',';
    }
    return setting;
}
