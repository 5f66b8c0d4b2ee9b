#include "table/grid_fit.h"

#include "geometry/map.h"
#include "table/grid_angles.h"
#include "table/grid_names.h"

// Shares of the mesh's extent that a grid covers. A factor of 1000 leaves at most a few
// thousandths, and tomography leaves out the crust and the last kilometres above the core.
static const double MISSES = 0.01, FITS = 0.5, FITS_WELL = 0.9;
// No planet has a radius of more kilometres than the first, and no mantle is thicker than the
// second. So a larger mesh is not in kilometres.
static const double LARGEST_RADIUS = 1e5, LARGEST_THICKNESS = 7000;
// A sphere with a smaller radius is a model without units.
static const double SMALLEST_RADIUS = 100;

typedef struct {
    Grid *grid;
    Surface top;
    Range spans[COORDINATE_COUNT]; // of the mesh's vertices, for lengths
} Fit;

static bool is_length(const Axis *axis)
{
    return axis->name.coordinate != COORDINATE_NONE && !coordinate_is_angle(axis->name.coordinate);
}

#define FOR_EACH_LENGTH(axis, grid)                                                \
    for (Axis *axis = (grid)->axes; axis < (grid)->axes + DIRECTION_COUNT; axis++) \
        if (is_length(axis))

static Fit measure(Grid *grid, const Mesh *mesh)
{
    OWNED(depth) Depth *depth = depth_create(mesh);
    Fit fit = {.grid = grid, .top = depth_surface(depth)};
    for (Coordinate c = COORDINATE_X; !coordinate_is_angle(c); c++) {
        fit.spans[c] = EMPTY_RANGE;
        for (int v = 0; v < mesh->vertex_count; v++)
            fit.spans[c] = range_with(fit.spans[c], chart_at(depth, c, mesh->vertices[v]));
    }
    return fit;
}

// The share of the mesh's span that an axis would cover, as some coordinate and at some scale.
static double share(const Fit *fit, const Axis *axis, Coordinate coordinate, double scale)
{
    const Range span = fit->spans[coordinate], own = axis_range(axis);
    const double overlap = fmin(span.high, scale * own.high) - fmax(span.low, scale * own.low);
    return axis->count == 1 || range_width(span) == 0 ? 1 : fmax(0, overlap) / range_width(span);
}

// The least share among the lengths in a unit, if they were scaled by `scale`.
static double share_of_unit(const Fit *fit, Unit unit, double scale)
{
    double least = 1;
    FOR_EACH_LENGTH (axis, fit->grid)
        if (axis->name.unit == unit)
            least = fmin(least, share(fit, axis, axis->name.coordinate, scale));
    return least;
}

// Heights may reach a little above the surface, for mountains.
static bool is_mostly_negative(const Axis *axis)
{
    return axis_range(axis).low < 0 && axis_range(axis).high < -0.25 * axis_range(axis).low;
}

// The setting that makes the vertical axis another coordinate.
static SettingText vertical_setting(const Fit *fit, Coordinate coordinate)
{
    Grid stated = *fit->grid;
    stated.axes[VERTICAL].name.coordinate = coordinate;
    return grid_setting(&stated);
}

// Settles a depth or a z that is said to count upwards.
static Status settle_upward(const Fit *fit)
{
    Axis *axis = &fit->grid->axes[VERTICAL];
    if (axis->name.sense != SENSE_UP)
        return STATUS_OK;
    if (axis->name.coordinate == COORDINATE_DEPTH) {
        REQUIRE(is_mostly_negative(axis) || axis->count == 1,
                "'%s' is named as a depth and runs from %g to %g, but is said to be positive "
                "upwards; if it counts down from the top, use %s, and if up from %s, %s",
                axis->name.label, axis_range(axis).low, axis_range(axis).high,
                grid_setting(fit->grid).text, fit->top.spherical ? "the centre" : "z = 0",
                vertical_setting(fit, fit->top.spherical ? COORDINATE_RADIUS : COORDINATE_Z).text);
        return STATUS_OK;
    }
    // It stays the mesh's own z beside x and y in a sphere, and in a box that lies below z = 0.
    const bool cartesian = is_length(&fit->grid->axes[EASTWARD]) || is_length(axis - 1);
    if (fit->top.spherical ? !cartesian : fit->top.level > 0)
        axis->name.coordinate = COORDINATE_HEIGHT;
    return STATUS_OK;
}

static Status settle_vertical(const Fit *fit)
{
    Axis *axis = &fit->grid->axes[VERTICAL];
    Coordinate *coordinate = &axis->name.coordinate;
    const bool on_sphere = coordinate_is_angle(fit->grid->axes[EASTWARD].name.coordinate) ||
                           coordinate_is_angle(fit->grid->axes[NORTHWARD].name.coordinate);
    REQUIRE(
        !on_sphere || fit->top.spherical || *coordinate == COORDINATE_RADIUS,
        "it runs in longitude and latitude, but the mesh is no shell or chunk around the origin");
    TRY(settle_upward(fit));
    if (*coordinate == COORDINATE_DEPTH && is_mostly_negative(axis)) {
        *coordinate = COORDINATE_HEIGHT;
    } else if (*coordinate == COORDINATE_HEIGHT && !fit->top.spherical) {
        // Heights count from z = 0, unless they are negative and the top lies elsewhere.
        const bool top_at_zero =
            fabs(fit->top.level) < 0.25 * range_width(fit->spans[COORDINATE_Z]);
        *coordinate = is_mostly_negative(axis) && !top_at_zero ? COORDINATE_HEIGHT : COORDINATE_Z;
    } else if (*coordinate == COORDINATE_HEIGHT || (*coordinate == COORDINATE_Z && on_sphere)) {
        REQUIRE(is_mostly_negative(axis) || axis->count == 1,
                "'%s' runs from %g to %g, and so above the surface of this spherical mesh; if it "
                "is a depth, use %s, and if a radius, %s",
                axis->name.label, axis_range(axis).low, axis_range(axis).high,
                vertical_setting(fit, COORDINATE_DEPTH).text,
                vertical_setting(fit, COORDINATE_RADIUS).text);
        *coordinate = COORDINATE_HEIGHT;
    }
    return STATUS_OK;
}

static double farthest(const Axis *axis)
{
    return fmax(-axis_range(axis).low, axis_range(axis).high);
}

// GMT calls longitude and latitude x and y. As lengths they would be a speck in a planet, or
// reach far beyond a small sphere.
static Status check_for_degrees(const Fit *fit)
{
    const Axis *x = &fit->grid->axes[EASTWARD], *y = &fit->grid->axes[NORTHWARD];
    if (!fit->top.spherical || !is_length(x) || !is_length(y) || x->name.unit || y->name.unit ||
        x->name.known == KNOWN_BY_OPTION || farthest(x) > 361 || farthest(y) > 91)
        return STATUS_OK;
    const double cover = fmin(share(fit, x, COORDINATE_X, 1), share(fit, y, COORDINATE_Y, 1));
    const bool far = fmax(farthest(x), farthest(y)) > 10 * fit->top.level;
    const bool speck = fit->top.level > SMALLEST_RADIUS && cover < 0.1;
    Grid map = *fit->grid;
    map.axes[EASTWARD].name.coordinate = COORDINATE_LONGITUDE;
    map.axes[NORTHWARD].name.coordinate = COORDINATE_LATITUDE;
    for (Direction d = EASTWARD; d < DIRECTION_COUNT; d++)
        map.axes[d].name.column = (int)d; // a list may always be in the order x, y, z
    REQUIRE(!far && !speck && cover > 0,
            "its x runs from %g to %g and its y from %g to %g, which as lengths do not fit this "
            "spherical mesh; if they are longitude and latitude, use %s, and to keep them "
            "lengths, :unit=1",
            axis_range(x).low, axis_range(x).high, axis_range(y).low, axis_range(y).high,
            grid_setting(&map).text);
    return STATUS_OK;
}

// In metres, among the lengths that are in kilometres or among those in smaller units.
static double farthest_in(const Fit *fit, bool kilometres)
{
    double most = 0;
    FOR_EACH_LENGTH (axis, fit->grid)
        if ((axis->name.unit == UNIT_KILOMETRE) == kilometres)
            most = fmax(most, UNIT_METRES[axis->name.unit] * farthest(axis));
    return most;
}

static bool mesh_is_large(const Fit *fit)
{
    return fit->top.spherical ? fit->top.level > LARGEST_RADIUS
                              : range_width(fit->spans[COORDINATE_Z]) > LARGEST_THICKNESS;
}

// For a grid in kilometres. They stay unless only metres make sense of the mesh.
static bool mesh_is_in_metres(const Fit *fit)
{
    const double as_is = share_of_unit(fit, UNIT_KILOMETRE, 1);
    return mesh_is_large(fit) ? as_is < FITS_WELL && farthest_in(fit, true) < 1000 * LARGEST_RADIUS
                              : as_is < MISSES && share_of_unit(fit, UNIT_KILOMETRE, 1000) >= FITS;
}

// For a grid in metres. A small box may be in metres too, but a planet cannot be smaller than its
// own profile.
static bool mesh_is_in_kilometres(const Fit *fit)
{
    const double radius = fit->top.level, extent = farthest_in(fit, false);
    return fit->top.spherical && radius > SMALLEST_RADIUS && radius < LARGEST_RADIUS &&
           extent > 2 * radius && extent < 1100 * radius;
}

static bool has_one_unit(const Fit *fit, Unit unit)
{
    FOR_EACH_LENGTH (axis, fit->grid)
        if (axis->name.unit != unit)
            return false;
    return true;
}

// A mesh may be in a table's centimetres, millimetres or feet, if those match its size unconverted.
// Feet are too near to metres for the sizes to tell.
static Status settle_small_unit(const Fit *fit, Axis *axis)
{
    const Unit unit = axis->name.unit;
    const bool matches = has_one_unit(fit, unit) && share_of_unit(fit, unit, 1) >= FITS_WELL &&
                         share_of_unit(fit, unit, 0.25) < FITS_WELL &&
                         share_of_unit(fit, unit, axis->scale) < FITS_WELL;
    REQUIRE(!matches || (unit != UNIT_FOOT && !mesh_is_large(fit)),
            "'%s' is in %s, but fits the mesh better unconverted; if the mesh is in metres, add "
            ":unit=%g, and if in %s, :unit=1",
            axis->name.label, UNIT_NAMES[unit], UNIT_METRES[unit], UNIT_NAMES[unit]);
    axis->scale = matches ? 1 : axis->scale;
    return STATUS_OK;
}

static Status settle_metres(const Fit *fit)
{
    bool has_kilometres = false;
    FOR_EACH_LENGTH (axis, fit->grid)
        has_kilometres |= axis->name.unit == UNIT_KILOMETRE && axis->count > 1;
    const bool metres = has_kilometres ? mesh_is_in_metres(fit) : !mesh_is_in_kilometres(fit);
    FOR_EACH_LENGTH (axis, fit->grid) {
        const double length = UNIT_METRES[axis->name.unit];
        if (length > 0)
            axis->scale = metres ? length : length / 1000;
        if (length > 0 && length < 1 && axis->count > 1)
            TRY(settle_small_unit(fit, axis));
    }
    return STATUS_OK;
}

static bool ends_by_one(const Axis *axis)
{
    return axis_range(axis).high <= 1.001;
}

// A normalised radius is 1 at the surface or, as from 1.22 to 2.22, ends there.
static double normalised_scale(const Fit *fit, const Axis *axis)
{
    return (fit->top.level + fit->top.lowest) / 2 / (ends_by_one(axis) ? 1 : axis_range(axis).high);
}

static void settle_normalised_radius(const Fit *fit)
{
    Axis *axis = &fit->grid->axes[VERTICAL];
    if (axis->name.coordinate != COORDINATE_RADIUS || !fit->top.spherical)
        return;
    if (axis->name.unit == UNIT_NONE && ends_by_one(axis) &&
        share(fit, axis, COORDINATE_RADIUS, 1) < MISSES)
        axis->name.unit = UNIT_NORMALISED;
    if (axis->name.unit == UNIT_NORMALISED)
        axis->scale = normalised_scale(fit, axis);
}

// A profile without names is one in depth, but many that are passed around are in radius.
static Status check_unnamed_depth(const Fit *fit, const Axis *axis)
{
    const double scales[] = {1, 1000, ends_by_one(axis) ? normalised_scale(fit, axis) : 1};
    const bool as_depth = share(fit, axis, COORDINATE_DEPTH, axis->scale) >= FITS;
    for (int s = 0; s < LENGTH(scales) && !as_depth; s++)
        REQUIRE(share(fit, axis, COORDINATE_RADIUS, scales[s]) < FITS_WELL,
                "its unnamed coordinate, from %g to %g, fits the mesh as a radius and not as a "
                "depth; add :coordinates=radius%s, and :steps if each value holds up to the next "
                "radius. To keep it a depth, add :coordinates=depth:unit=1",
                axis_range(axis).low, axis_range(axis).high, s == 1 ? "_km" : "");
    return STATUS_OK;
}

// The setting that gives a unit to the lengths that have none, and leaves the others alone.
static SettingText unit_setting(const Fit *fit, Unit unit)
{
    if (has_one_unit(fit, UNIT_NONE))
        return unit == UNIT_KILOMETRE ? (SettingText){":unit=km"} : (SettingText){":unit=1"};
    Grid stated = *fit->grid;
    FOR_EACH_LENGTH (axis, &stated)
        axis->name.unit = axis->name.unit ? axis->name.unit : unit;
    return grid_setting(&stated);
}

static Status check_other_readings(const Fit *fit)
{
    const Axis *axis = &fit->grid->axes[VERTICAL];
    const Coordinate vertical = axis->name.coordinate;
    if (vertical == COORDINATE_DEPTH && axis->name.known == KNOWN_BY_POSITION && fit->top.spherical)
        TRY(check_unnamed_depth(fit, axis));
    REQUIRE(share_of_unit(fit, UNIT_NONE, 1) >= MISSES ||
                share_of_unit(fit, UNIT_NONE, 1000) < 2 * MISSES,
            "its lengths have no unit, and fit the mesh only if they are kilometres and the "
            "mesh is in metres; if so add %s, and to take them as they are, %s",
            unit_setting(fit, UNIT_KILOMETRE).text, unit_setting(fit, UNIT_METRE).text);
    REQUIRE(vertical != COORDINATE_RADIUS || !fit->top.spherical ||
                share(fit, axis, vertical, axis->scale) > 0,
            "its radius runs from %g to %g, and the mesh's from %g to %g; :unit=normalised puts "
            "its end on the surface, and :unit=FACTOR scales it otherwise",
            axis_range(axis).low, axis_range(axis).high, fit->spans[vertical].low,
            fit->spans[vertical].high);
    return STATUS_OK;
}

Status grid_fit(Grid *grid, const Mesh *mesh, const FitOptions *options)
{
    const Fit fit = measure(grid, mesh);
    TRY(grid_settle_names(grid, fit.top.spherical, options));
    if (!options->unit && options->scale == 0)
        TRY(check_for_degrees(&fit));
    TRY(settle_vertical(&fit));
    TRY(grid_fit_angles(grid, mesh, options->radians));
    FOR_EACH_LENGTH (axis, grid) {
        axis->name.unit = options->unit ? options->unit : axis->name.unit;
        axis->scale = options->scale > 0 ? options->scale : 1;
    }
    if (options->scale > 0)
        return STATUS_OK;
    TRY(settle_metres(&fit));
    settle_normalised_radius(&fit);
    return check_other_readings(&fit);
}

// A grid reaches a pole that is no farther than its last cell is wide.
static Range reach(const Axis *axis, bool steps)
{
    const Coordinate coordinate = axis->name.coordinate;
    if (axis->count == 1 || axis_seam(axis) > 0)
        return (Range){-INFINITY, INFINITY};
    Range range = {axis->scale * axis_range(axis).low, axis->scale * axis_range(axis).high};
    if (coordinate_is_angle(coordinate) && direction_of(coordinate) == NORTHWARD) {
        const double pole = coordinate == COORDINATE_LATITUDE ? -90 : 0;
        if (2 * range.low - axis->scale * axis->points[1] <= pole)
            range.low = -INFINITY;
        if (2 * range.high - axis->scale * axis->points[axis->count - 2] >= pole + 180)
            range.high = INFINITY;
    }
    if (steps && direction_of(coordinate) == VERTICAL)
        range.high = INFINITY;
    return range;
}

double grid_coverage(const Grid *grid, const Mesh *mesh, bool steps)
{
    OWNED(depth) Depth *depth = depth_create(mesh);
    Range ranges[DIRECTION_COUNT];
    for (int d = 0; d < DIRECTION_COUNT; d++)
        ranges[d] = reach(&grid->axes[d], steps);
    double covered = 0;
    for (int m = 0; m < mesh->macro_count; m++) {
        const Tetrahedron macro = mesh_macro(mesh, m);
        const Map map = map_of(mesh, m);
        const Vec3 centroid =
            map_point(&map, tetrahedron_point(&macro, (double[]){0.25, 0.25, 0.25, 0.25}));
        bool inside = true;
        for (int d = 0; d < DIRECTION_COUNT; d++) {
            const Coordinate coordinate = grid->axes[d].name.coordinate;
            double value = chart_at(depth, coordinate, centroid);
            if (coordinate == COORDINATE_LONGITUDE && isfinite(ranges[d].low))
                value -= 360 * floor((value - ranges[d].low) / 360);
            inside &= value >= ranges[d].low && value <= ranges[d].high;
        }
        covered += inside ? tetrahedron_volume(&macro) : 0;
    }
    return covered / mesh_volume(mesh);
}

double grid_usage(const Grid *grid, const Mesh *mesh)
{
    Grid copy = *grid;
    const Fit fit = measure(&copy, mesh);
    double largest = 0;
    FOR_EACH_LENGTH (axis, &copy)
        if (range_width(axis_range(axis)) > 0)
            largest = fmax(largest, range_width(fit.spans[axis->name.coordinate]) /
                                        (axis->scale * range_width(axis_range(axis))));
    return largest > 0 ? largest : 1;
}
