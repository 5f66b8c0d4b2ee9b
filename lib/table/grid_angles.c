#include "table/grid_angles.h"

// Some grids have a rim beyond the poles and the seam. In radians:
static const double POLAR_RIM = 0.2, FARTHEST_LONGITUDE = 3 * M_PI;

static bool is_angle(const Axis *axis)
{
    return coordinate_is_angle(axis->name.coordinate);
}

static double scale_of(Unit unit)
{
    return unit == UNIT_RADIAN ? 180 / M_PI : 1;
}

// Whether the points of an axis are possible for a coordinate in a unit. A missing axis's are.
static bool could_be(const Axis *axis, Coordinate coordinate, Unit unit)
{
    const double to_radians = scale_of(unit) * M_PI / 180;
    const double middle = coordinate == COORDINATE_COLATITUDE ? M_PI / 2 : 0;
    const double reach =
        coordinate == COORDINATE_LONGITUDE ? FARTHEST_LONGITUDE : M_PI / 2 + POLAR_RIM;
    return !is_angle(axis) || (to_radians * axis_range(axis).low > middle - reach &&
                               to_radians * axis_range(axis).high < middle + reach);
}

static void set_unit(Axis *axis, Unit unit)
{
    if (is_angle(axis)) {
        axis->name.unit = unit;
        axis->scale = scale_of(unit);
    }
}

// The setting that gives both angles a unit, and says which the northward one is.
static SettingText angles_setting(const Grid *grid, Coordinate northward, Unit unit)
{
    Grid stated = *grid;
    stated.axes[NORTHWARD].name.coordinate = northward;
    set_unit(&stated.axes[EASTWARD], unit);
    set_unit(&stated.axes[NORTHWARD], unit);
    return grid_setting(&stated);
}

// Physics has phi for the longitude and mathematics has theta, so only the ranges can tell.
static Status settle_greek_letters(Grid *grid)
{
    Axis *east = &grid->axes[EASTWARD], *north = &grid->axes[NORTHWARD];
    const bool small = could_be(east, COORDINATE_LONGITUDE, UNIT_RADIAN) &&
                       could_be(north, COORDINATE_LONGITUDE, UNIT_RADIAN);
    const Unit unit = east->name.unit ? east->name.unit : small ? UNIT_RADIAN : UNIT_DEGREE;
    if (!could_be(east, COORDINATE_COLATITUDE, unit))
        return STATUS_OK;
    const bool either = could_be(north, COORDINATE_COLATITUDE, unit);
    const SettingText as_named = grid_setting(grid);
    const Axis theta = *north;
    *north = *east, *east = theta;
    east->name.coordinate = COORDINATE_LONGITUDE;
    north->name.coordinate = COORDINATE_COLATITUDE;
    REQUIRE(!either,
            "either of theta and phi may be the longitude; for phi use %s, and for theta %s",
            as_named.text, grid_setting(grid).text);
    return STATUS_OK;
}

// ASPECT's netCDF files call a colatitude in radians "latitude", and give it in "degrees_north".
static Status settle_false_latitude(Grid *grid, bool radians)
{
    Axis *east = &grid->axes[EASTWARD], *north = &grid->axes[NORTHWARD];
    if (north->name.coordinate != COORDINATE_LATITUDE || north->name.known == KNOWN_BY_OPTION ||
        could_be(north, COORDINATE_LATITUDE, UNIT_RADIAN) ||
        !could_be(north, COORDINATE_COLATITUDE, UNIT_RADIAN) ||
        !could_be(east, COORDINATE_LONGITUDE, UNIT_RADIAN))
        return STATUS_OK;
    const Range range = axis_range(north);
    REQUIRE(radians || (north->name.unit == UNIT_DEGREE && fabs(range.high - M_PI) > 0.01),
            "the latitude runs from %g to %g, as a colatitude in radians would. If it is one, as "
            "in ASPECT's files, add %s; if not, %s",
            range.low, range.high,
            grid->axes[VERTICAL].name.coordinate
                ? ":coordinates=spherical"
                : angles_setting(grid, COORDINATE_COLATITUDE, UNIT_RADIAN).text,
            angles_setting(grid, COORDINATE_LATITUDE, UNIT_DEGREE).text);
    if (radians) {
        north->name.coordinate = COORDINATE_COLATITUDE;
        set_unit(east, UNIT_RADIAN);
        set_unit(north, UNIT_RADIAN);
    }
    return STATUS_OK;
}

static bool covers_in(const Grid *grid, const Mesh *mesh, Unit unit)
{
    Grid map = *grid;
    map.axes[VERTICAL].count = 1;
    set_unit(&map.axes[EASTWARD], unit);
    set_unit(&map.axes[NORTHWARD], unit);
    return grid_coverage(&map, mesh, false) >= 0.5;
}

// For angles that declare no unit.
static Status find_unit(const Grid *grid, const Mesh *mesh, bool radians, Unit *unit)
{
    const Axis *east = &grid->axes[EASTWARD], *north = &grid->axes[NORTHWARD];
    *unit = UNIT_DEGREE;
    if (!could_be(east, COORDINATE_LONGITUDE, UNIT_RADIAN) ||
        !could_be(north, north->name.coordinate, UNIT_RADIAN))
        return STATUS_OK;
    const bool like_aspect = radians || north->name.coordinate == COORDINATE_COLATITUDE;
    const bool in_degrees = !like_aspect && covers_in(grid, mesh, UNIT_DEGREE);
    REQUIRE(like_aspect || in_degrees != covers_in(grid, mesh, UNIT_RADIAN),
            "the angles have no unit, and may be degrees or radians; for degrees use %s, and for "
            "radians %s",
            angles_setting(grid, north->name.coordinate, UNIT_DEGREE).text,
            angles_setting(grid, north->name.coordinate, UNIT_RADIAN).text);
    *unit = in_degrees ? UNIT_DEGREE : UNIT_RADIAN;
    return STATUS_OK;
}

// A region across the date line or the prime meridian comes in two pieces, at both ends of the
// longitudes. The gap between them is far wider than any cell.
static void join_across_seam(Axis *east)
{
    const double *points = east->points, turn = 360 / east->scale;
    const double seam = turn - (points[east->count - 1] - points[0]);
    double widest = 0, next = seam;
    int after = 0;
    for (int i = 1; i < east->count; i++) {
        const double cell = points[i] - points[i - 1];
        next = fmax(next, fmin(cell, widest));
        if (cell > widest)
            widest = cell, after = i;
    }
    if (east->count > 2 && seam >= 0 && widest > 2.5 * next && east->name.unit == UNIT_DEGREE)
        axis_rotate(east, after, turn);
}

// Refuses an angle out of its range, with the first other reading that the ranges allow.
static Status check_range(const Grid *grid, const Axis *axis)
{
    if (could_be(axis, axis->name.coordinate, axis->name.unit))
        return STATUS_OK;
    status_set_message("a %s cannot run from %g to %g %s", COORDINATE_NAMES[axis->name.coordinate],
                       axis_range(axis).low, axis_range(axis).high, UNIT_NAMES[axis->name.unit]);
    const Axis *east = &grid->axes[EASTWARD], *north = &grid->axes[NORTHWARD];
    for (Coordinate c = COORDINATE_LATITUDE; is_angle(north) && c <= COORDINATE_COLATITUDE; c++)
        REQUIRE(!could_be(east, COORDINATE_LONGITUDE, UNIT_DEGREE) ||
                    !could_be(north, c, UNIT_DEGREE),
                "%s; for a %s in degrees, use %s", status_message(), COORDINATE_NAMES[c],
                angles_setting(grid, c, UNIT_DEGREE).text);
    return FAIL(STATUS_BAD_INPUT, "%s; check which column is which, and the unit in the file",
                status_message());
}

Status grid_fit_angles(Grid *grid, const Mesh *mesh, bool radians)
{
    Axis *east = &grid->axes[EASTWARD], *north = &grid->axes[NORTHWARD];
    if (!is_angle(east) && !is_angle(north))
        return STATUS_OK;
    if (north->name.known == KNOWN_BY_GREEK_LETTER)
        TRY(settle_greek_letters(grid));
    TRY(settle_false_latitude(grid, radians));
    Unit unit = east->name.unit ? east->name.unit : north->name.unit;
    if (unit == UNIT_NONE)
        TRY(find_unit(grid, mesh, radians, &unit));
    for (Axis *axis = east; axis <= north; axis++) {
        if (!is_angle(axis))
            continue;
        set_unit(axis, axis->name.unit ? axis->name.unit : unit);
        TRY(check_range(grid, axis));
    }
    if (is_angle(east))
        join_across_seam(east);
    return STATUS_OK;
}
