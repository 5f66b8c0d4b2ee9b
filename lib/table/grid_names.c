#include "table/grid_names.h"

static Status check_unit(const Grid *grid, const Axis *axis, const FitOptions *options)
{
    const bool angle = coordinate_is_angle(axis->name.coordinate);
    if ((!angle && (options->unit || options->scale > 0)) ||
        axis_name_check_unit(&axis->name) == STATUS_OK)
        return STATUS_OK;
    if (!angle)
        return FAIL(STATUS_BAD_INPUT,
                    "%s; convert it to m or km. If it is a length, :unit=FACTOR multiplies all the "
                    "table's lengths into the mesh's unit",
                    status_message());
    Grid stated = *grid;
    grid_axis(&stated, axis->name.coordinate)->name.unit = UNIT_DEGREE;
    return FAIL(STATUS_BAD_INPUT, "%s; convert it to degrees, or if it is in degrees, use %s",
                status_message(), grid_setting(&stated).text);
}

static Status check_system(const Grid *grid, const Axis *axis, bool spherical_mesh)
{
    REQUIRE(axis->name.system != SYSTEM_ROTATED,
            "'%s' belongs to a rotated-pole grid; interpolate the table to true longitudes and "
            "latitudes, or if the mesh has the same rotated pole, use %s",
            axis->name.label, grid_setting(grid).text);
    REQUIRE(axis->name.system != SYSTEM_PROJECTED || !spherical_mesh,
            "'%s' belongs to a map projection, but the mesh is spherical; interpolate the table to "
            "longitudes and latitudes, or if it has the mesh's own x and y, use %s",
            axis->name.label, grid_setting(grid).text);
    return STATUS_OK;
}

// Some files have "degrees_south" on an ordinary latitude, so only the user's word turns an angle.
static Status settle_sense(Grid *grid, Axis *axis)
{
    if (axis->name.sense != SENSE_REVERSED)
        return STATUS_OK;
    if (axis->name.known == KNOWN_BY_OPTION) {
        axis_negate(axis);
        return STATUS_OK;
    }
    const bool longitude = axis->name.coordinate == COORDINATE_LONGITUDE;
    Grid forward = *grid;
    for (Direction d = EASTWARD; d < VERTICAL; d++)
        if (forward.axes[d].name.sense == SENSE_REVERSED)
            forward.axes[d].name.sense = SENSE_FORWARD;
    return FAIL(STATUS_BAD_INPUT,
                "'%s' is said to count to the %s, which is often a slip. If positive values lie in "
                "the %s, as usual, use %s; if in the %s, %s",
                axis->name.label, longitude ? "west" : "south", longitude ? "east" : "north",
                grid_setting(&forward).text, longitude ? "west" : "south", grid_setting(grid).text);
}

Status grid_settle_names(Grid *grid, bool spherical_mesh, const FitOptions *options)
{
    for (Axis *axis = grid->axes; axis < grid->axes + DIRECTION_COUNT; axis++)
        TRY(check_system(grid, axis, spherical_mesh));
    for (Axis *axis = grid->axes; axis < grid->axes + DIRECTION_COUNT; axis++) {
        TRY(settle_sense(grid, axis));
        if (axis->count > 1)
            TRY(check_unit(grid, axis, options));
    }
    return STATUS_OK;
}
