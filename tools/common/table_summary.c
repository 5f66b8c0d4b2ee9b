#include "tools/common/table_summary.h"

#include "base/parallel.h"
#include "formats/input/text/label.h"

#include <stdarg.h>

// With less of the mesh inside a table's range, the unit or the coordinates are probably wrong.
static const double LOW_COVERAGE = 0.5;
// A mesh in kilometres spans at most a thousandth of a table in metres.
static const double LOW_USAGE = 0.002;

typedef struct {
    char text[1024];
} Line;

__attribute__((format(printf, 2, 3))) static void append(Line *line, const char *format, ...)
{
    const size_t length = strlen(line->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line->text + length, sizeof line->text - length, format, arguments);
    va_end(arguments);
}

// "18 in depth (66 to 2798 km, converted to m)"
static void describe_axis(Line *line, const Axis *axis)
{
    const Unit unit = axis->name.unit;
    const double metres = UNIT_METRES[unit];
    append(line, "%d in %s (%s%g to %g%s%s", axis->count, COORDINATE_NAMES[axis->name.coordinate],
           axis->name.known == KNOWN_BY_POSITION ? "assumed; " : "", axis_range(axis).low,
           axis_range(axis).high, unit ? " " : "", UNIT_NAMES[unit]);
    if (coordinate_is_angle(axis->name.coordinate))
        append(line, "%s", axis_seam(axis) > 0 ? ", periodic" : "");
    else if (metres > 0 && metres != 1 && (axis->scale == metres || axis->scale == 1))
        append(line, axis->scale == 1 ? ", as is the mesh" : ", converted to m");
    else if (metres > 0 && axis->scale == metres / 1000)
        append(line, ", converted to km");
    else if (fabs(axis->scale - 1) > 1e-9)
        append(line, ", times %g", axis->scale);
    append(line, ")");
}

static void describe_values(Line *line, const TableSource *source, const Grid *grid,
                            const Census *census)
{
    const int missing = census->missing_count;
    append(line, "%s from %g to %g", grid->label, census->range.low, census->range.high);
    if (missing > 0)
        append(line, ", %d missing", missing);
    if (missing > 0 && source->interpolation.filled)
        append(line, " and taken as %g", source->interpolation.fill);
}

static void describe(const TableSource *source, const Grid *grid, const Census *census)
{
    Line line = {""};
    describe_values(&line, source, grid, census);
    const char *joint = "; points: ";
    for (const Axis *axis = grid->axes; axis < grid->axes + DIRECTION_COUNT; axis++)
        if (axis->name.coordinate != COORDINATE_NONE) {
            append(&line, "%s", joint);
            describe_axis(&line, axis);
            joint = ", ";
        }
    const Interpolation *how = &source->interpolation;
    progress("%s is '%s': %s; %s", source->query.quantity, source->path, line.text,
             how->steps         ? "in steps"
             : how->logarithmic ? "linear in the logarithm"
                                : "linear");
}

// A field has the name that the user likes, but a viscosity or a density must be one.
static void warn_of_quantity(const TableSource *source, const Grid *grid)
{
    const GridQuery *query = &source->query;
    const char *found = label_quantity(span_of(grid->label));
    if (query->kind != TABLE_ANY && !query->column && found && strcmp(found, query->quantity) != 0)
        progress_warning("'%s' has only '%s', which looks like a %s and is taken as the %s. Make "
                         "it a --field to use it in a formula, or confirm it by :column=NAME",
                         source->path, grid->label, found, query->quantity);
}

static void warn_of_vertical(const TableSource *source, const Axis *axis, Surface top)
{
    const double end = axis->scale * axis_range(axis).high;
    const bool ends_at_top = fabs(end - top.level) < 0.05 * end;
    if (axis->name.coordinate == COORDINATE_RADIUS && !top.spherical && !ends_at_top)
        progress_warning("'%s' runs in radius, the distance from the origin, up to %g. But the "
                         "mesh is no shell or chunk around the origin, and its top is at z = %g; "
                         "for layers below that, give the table a depth",
                         source->path, end, top.level);
    // HC's viscosity files are like this, and do not say that they are steps.
    const double last = axis_range(axis).high;
    if (axis->name.coordinate == COORDINATE_RADIUS && axis->name.known == KNOWN_BY_OPTION &&
        !source->interpolation.steps && fabs(end / last - top.level) < 0.01 * top.level &&
        last < 0.995)
        progress_warning("the normalised radius of '%s' ends below the surface, at %g; if its rows "
                         "are the bottoms of layers, add :steps",
                         source->path, last);
    if (axis->name.coordinate == COORDINATE_DEPTH && axis->name.known == KNOWN_BY_POSITION &&
        top.spherical && ends_at_top)
        progress_warning("the unnamed coordinate of '%s' is taken as a depth, but ends at the "
                         "mesh's radius; settle it by :coordinates=radius or :coordinates=depth",
                         source->path);
}

static void warn_of_sense(const TableSource *source, const Grid *grid, Direction direction)
{
    Grid stated = *grid;
    AxisName *name = &stated.axes[direction].name;
    if (name->sense != SENSE_OVERRULED)
        return;
    name->sense = SENSE_FORWARD;
    const SettingText forward = grid_setting(&stated);
    name->sense = SENSE_REVERSED;
    progress_warning("'%s' says that '%s' counts to the %s, but it is taken as an ordinary %s; "
                     "confirm that by %s, or turn it by %s",
                     source->path, name->label, direction == EASTWARD ? "west" : "south",
                     COORDINATE_NAMES[name->coordinate], forward.text, grid_setting(&stated).text);
}

static void warn_of_extent(const TableSource *source, const Grid *grid, const Mesh *mesh)
{
    const double coverage = grid_coverage(grid, mesh, source->interpolation.steps);
    const double usage = grid_usage(grid, mesh);
    if (coverage < LOW_COVERAGE)
        progress_warning("'%s' covers only %.0f %% of the mesh, and is constant beyond; check its "
                         "coordinates and their unit, which :coordinates and :unit can set",
                         source->path, 100 * coverage);
    else if (usage < LOW_USAGE)
        progress_warning("the mesh spans only %.2g %% of the range of '%s'; if their units of "
                         "length differ, scale the table's by :unit=FACTOR",
                         100 * usage, source->path);
}

void table_summarise(const TableSource *source, const Grid *grid, const Census *census,
                     const Mesh *mesh)
{
    if (parallel_rank() != 0)
        return;
    describe(source, grid, census);
    warn_of_quantity(source, grid);
    warn_of_vertical(source, &grid->axes[VERTICAL], mesh_surface(mesh));
    warn_of_sense(source, grid, EASTWARD);
    warn_of_sense(source, grid, NORTHWARD);
    warn_of_extent(source, grid, mesh);
}
