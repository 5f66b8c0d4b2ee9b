#include "formats/input/grid/array_grid.h"

#include "formats/input/grid/array_store.h"
#include "formats/input/netcdf/cf.h"
#include "formats/input/netcdf/cf_system.h"
#include "formats/input/text/label.h"

#include <inttypes.h>
#include <stdio.h>

// The array of points for each dimension of the values, or NULL.
typedef struct {
    const Variable *of[MAX_ARRAY_RANK];
} Scales;

static bool is_coordinate_variable(const Variable *variable)
{
    return variable->rank == 1 && !strcmp(variable->name, variable->dimensions[0].name);
}

static bool could_hold_values(const Arrays *arrays, const Variable *variable, TableKind kind)
{
    if (variable->inherited || variable_true_rank(variable) == 0 ||
        is_coordinate_variable(variable) ||
        (variable->rank == 1 && label_read(span_of(variable->name)).known == KNOWN_BY_NAME))
        return false;
    FOR_EACH_VARIABLE (other, arrays)
        if (!strcmp(arrays->text(arrays, other, "bounds").text, variable->name) ||
            (other != variable && cf_is_auxiliary(arrays, other, variable)))
            return false;
    return kind == TABLE_ANY || (kind == TABLE_PROFILE) == (variable_true_rank(variable) == 1);
}

static const Variable *find_variable(const Arrays *arrays, const char *name)
{
    const Variable *similar = NULL;
    FOR_EACH_VARIABLE (variable, arrays) {
        if (!strcmp(variable->name, name))
            return variable;
        if (!similar && label_is(span_of(variable->name), name))
            similar = variable;
    }
    return similar;
}

static Status choose_values(const Arrays *arrays, const GridQuery *query, const Variable **values)
{
    const char *name = query->column ? query->column : query->quantity;
    if (name && (*values = find_variable(arrays, name)))
        return STATUS_OK;
    int count = 0;
    FOR_EACH_VARIABLE (variable, arrays)
        if (could_hold_values(arrays, variable, query->kind))
            *values = variable, count++;
    if (count == 1 && !query->column)
        return STATUS_OK;
    char list[1024] = "none";
    size_t length = 0;
    FOR_EACH_VARIABLE (variable, arrays)
        if (length < sizeof list && could_hold_values(arrays, variable, TABLE_ANY))
            length +=
                (size_t)snprintf(list + length, sizeof list - length, "%s%s (%dD)",
                                 length ? ", " : "", variable->name, variable_true_rank(variable));
    return FAIL(STATUS_BAD_INPUT,
                "there is no %s '%s'; choose the one with the values by :column=NAME, or "
                ":column=GROUP/NAME. This group has: %s",
                arrays->noun, name ? name : "", list);
}

// Whether `variable` gives the true points of a dimension that has only an index, as lon(x) may.
static bool replaces_index(const Arrays *arrays, const Variable *values, const Variable *variable,
                           Coordinate coordinate)
{
    FOR_EACH_VARIABLE (own, arrays)
        if (own != variable && is_coordinate_variable(own) &&
            own->dimensions[0].id == variable->dimensions[0].id)
            return (coordinate_is_angle(coordinate) || cf_is_auxiliary(arrays, values, variable)) &&
                   direction_of(cf_axis_name(arrays, own).coordinate) == direction_of(coordinate) &&
                   cf_is_index(arrays, own);
    return false;
}

// A dimension's points are in the variable of its name. Another that runs along it serves if there
// is none, if that is an index, or if the user asks for its coordinate, as for the radius beside a
// depth.
static const Variable *find_scale(const Arrays *arrays, const Variable *values, int d,
                                  const AxesList *wanted)
{
    const Variable *best = NULL;
    int best_merit = 0;
    FOR_EACH_VARIABLE (variable, arrays) {
        if (variable == values || variable->rank != 1 ||
            variable->dimensions[0].id != values->dimensions[d].id)
            continue;
        const AxisName name = cf_axis_name(arrays, variable);
        const bool named = name.coordinate && name.known == KNOWN_BY_NAME;
        int merit = 2 * is_coordinate_variable(variable) + 3 * named;
        for (int a = 0; a < wanted->rank; a++)
            merit += 6 * (named && name.coordinate == wanted->names[a].coordinate);
        merit += 3 * (named && replaces_index(arrays, values, variable, name.coordinate));
        if (merit > best_merit)
            best = variable, best_merit = merit;
    }
    return best;
}

// In plain HDF5, the attribute "axes" names the datasets, slowest first.
static Status read_order(const Arrays *arrays, const Variable *values, Text order, Scales *scales)
{
    const Text whole = order;
    char *rest = NULL;
    int count = 0;
    bool sound = true;
    for (char *name = strtok_r(order.text, ", ", &rest); name && sound;
         name = strtok_r(NULL, ", ", &rest)) {
        const Variable *scale = find_variable(arrays, name);
        sound = scale && scale->rank == 1 && count < values->rank;
        if (sound)
            scales->of[count++] = scale;
    }
    REQUIRE(sound && count == values->rank,
            "the attribute 'axes' must list the %ss of the %d axes, such as 'z y x', not '%s'",
            arrays->noun, values->rank, whole.text);
    return STATUS_OK;
}

// Without it, the first axis runs fastest, as in a text file.
static Status assume_order(const Arrays *arrays, const Variable *values, Scales *scales)
{
    SCOPED AxisName *names = NEW(AxisName, arrays->variables.count);
    FOR_EACH_VARIABLE (variable, arrays)
        if (variable != values && variable->rank == 1)
            names[variable - arrays->variables.items] = cf_axis_name(arrays, variable);
    const Candidates candidates = {(int)arrays->variables.count, names, NO_COLUMN, false};
    const Axes axes = axes_find_named(&candidates, MIN(values->rank, 3));
    REQUIRE(axes.rank == values->rank, "the values need %s beside them",
            values->rank == 1 ? "a dataset depth or radius"
                              : "datasets x, y and z, or others that are named as coordinates,");
    bool has_latitude = false, has_equal_lengths = false;
    for (int a = 0; a < axes.rank; a++) {
        scales->of[axes.rank - 1 - a] = &arrays->variables.items[axes.columns[a]];
        has_latitude |= axes.names[a].coordinate == COORDINATE_LATITUDE;
        for (int b = 0; b < a; b++)
            has_equal_lengths |= values->dimensions[a].length == values->dimensions[b].length;
    }
    // No one order is usual among those who use latitudes.
    REQUIRE(!has_latitude || !has_equal_lengths,
            "two dimensions of '%s' are equally long; give it an attribute 'axes' that lists them "
            "slowest first, such as 'depth lat lon'",
            values->name);
    return STATUS_OK;
}

static bool lists_angle(const AxesList *list)
{
    bool any = list->kind == AXES_SPHERICAL;
    for (int a = 0; a < list->rank; a++)
        any |= coordinate_is_angle(list->names[a].coordinate);
    return any;
}

static Status find_scales(const Arrays *arrays, const Variable *values, const AxesList *wanted,
                          Scales *scales)
{
    if (values->dimensions[0].id == ANONYMOUS) {
        const Text order = arrays->text(arrays, values, "axes");
        TRY(*order.text && values->rank > 1 ? read_order(arrays, values, order, scales)
                                            : assume_order(arrays, values, scales));
    }
    for (int d = values->rank - 1; d >= 0; d--) {
        const Dimension *dimension = &values->dimensions[d];
        if (dimension->id != ANONYMOUS)
            scales->of[d] = find_scale(arrays, values, d, wanted);
        const Variable *scale = scales->of[d];
        // The user may know better what a named dimension is, but an index is never an angle.
        const bool stated = scale && wanted->kind != AXES_AS_NAMED &&
                            (!lists_angle(wanted) || !cf_is_index(arrays, scale));
        if (dimension->length > 1 && !stated)
            TRY(cf_check_rectilinear(arrays, values, d, scale));
        REQUIRE(scale || dimension->length == 1,
                "the dimension '%s' of '%s' has no variable with its coordinates", dimension->name,
                values->name);
        REQUIRE(!scale || scale->dimensions[0].length == dimension->length,
                "'%s' has %" PRId64 " points, but dimension %d of the values has %" PRId64
                "; the attribute 'axes' can give the dimensions' order",
                scale->name, scale->dimensions[0].length, d, dimension->length);
    }
    return STATUS_OK;
}

// The dimensions that are the grid's axes, slowest first.
typedef struct {
    int rank, dimensions[MAX_ARRAY_RANK];
    const Variable *scales[MAX_ARRAY_RANK];
    AxisName names[MAX_ARRAY_RANK];
} Shape;

// A dimension of length 1 is an axis only if the user counts it among the coordinates.
static Status find_shape(const Arrays *arrays, const Variable *values, const GridQuery *query,
                         Shape *shape)
{
    Scales scales = {0};
    TRY(find_scales(arrays, values, &query->coordinates, &scales));
    const bool keeps_all = query->coordinates.rank > variable_true_rank(values);
    for (int d = 0; d < values->rank; d++) {
        const Variable *scale = scales.of[d];
        const AxisName name = scale ? cf_mapped_name(arrays, values, d, scale) : (AxisName){0};
        if (values->dimensions[d].length == 1 && !(keeps_all && name.coordinate))
            continue;
        const Text units = scale ? arrays->text(arrays, scale, "units") : (Text){""};
        const bool is_time = label_is(span_of(name.label), "time") || strstr(units.text, " since ");
        REQUIRE(name.coordinate || (variable_true_rank(values) <= 3 && !is_time),
                "'%s' has %" PRId64 " entries along '%s', which is no coordinate in space; extract "
                "one of them, as with ncks -d %s,0",
                values->name, values->dimensions[d].length, name.label,
                *values->dimensions[d].name ? values->dimensions[d].name : name.label);
        shape->dimensions[shape->rank] = d;
        shape->scales[shape->rank] = scale;
        shape->names[shape->rank++] = name;
    }
    REQUIRE(shape->rank <= 3, "'%s' has %d dimensions instead of 3", values->name, shape->rank);
    return shape->rank > 0 ? axes_name_dimensions(&query->coordinates, shape->rank, shape->names)
                           : STATUS_OK;
}

static Status check_dimensions(const Arrays *arrays, const Variable *values, TableKind kind)
{
    const bool fits = kind == TABLE_PROFILE ? variable_true_rank(values) <= 1 : values->rank > 1;
    REQUIRE(values->rank > 0 && (fits || kind == TABLE_ANY),
            "the %s '%s' has %d dimensions instead of %d", arrays->noun, values->name, values->rank,
            kind == TABLE_PROFILE ? 1 : 3);
    int64_t counts[MAX_ARRAY_RANK];
    for (int d = 0; d < values->rank; d++)
        counts[d] = values->dimensions[d].length;
    return grid_check_size(values->rank, counts);
}

static Status read_points(const Arrays *arrays, const Variable *scale, Axis *axis)
{
    Packing packing;
    TRY(cf_read_axis_packing(arrays, scale, &packing));
    TRY(arrays_read(arrays, scale, &(Section){.count = {axis->count}}, axis->points));
    cf_unpack(&packing, axis->count, axis->points);
    return STATUS_OK;
}

Status array_grid_read(Arrays **file, const GridQuery *query, Grid **result)
{
    const Arrays *arrays = *file;
    const Variable *values = NULL;
    TRY(choose_values(arrays, query, &values));
    TRY(check_dimensions(arrays, values, query->kind));
    Shape shape = {0};
    TRY(find_shape(arrays, values, query, &shape));

    AxisName names[3];
    int dimensions[3];
    int64_t counts[3];
    for (int a = 0; a < shape.rank; a++) {
        names[a] = shape.names[shape.rank - 1 - a];
        dimensions[a] = shape.dimensions[shape.rank - 1 - a];
        counts[a] = values->dimensions[dimensions[a]].length;
    }
    OWNED(grid) Grid *grid = NULL;
    TRY(grid_create(shape.rank, names, counts, &grid));
    for (int d = 0; d < shape.rank; d++)
        TRY(read_points(arrays, shape.scales[d], grid_axis(grid, shape.names[d].coordinate)));
    TRY(grid_sort(grid));
    const Text units = arrays->text(arrays, values, "units");
    snprintf(grid->label, sizeof grid->label, *units.text ? "%.120s (%.120s)" : "%.120s%.120s",
             values->name, units.text);
    Store *store = NULL;
    TRY(array_store_create(file, values, shape.rank, dimensions, &store));
    grid->values = tiles_create(store);
    *result = TAKE(grid);
    return STATUS_OK;
}
