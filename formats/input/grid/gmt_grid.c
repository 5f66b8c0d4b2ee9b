#include "formats/input/grid/gmt_grid.h"

#include "formats/input/grid/array_store.h"
#include "formats/input/text/label.h"
#include "formats/input/text/unit.h"

// The variable of that name, if it has one dimension, and `length` entries unless that is 0.
static const Variable *find(const Arrays *arrays, const char *name, int length)
{
    FOR_EACH_VARIABLE (variable, arrays)
        if (!strcmp(variable->name, name) && variable->rank == 1 &&
            (length == 0 || variable->dimensions[0].length == length))
            return variable;
    return NULL;
}

bool gmt_is_grid(const Arrays *arrays)
{
    return find(arrays, "x_range", 2) && find(arrays, "y_range", 2) &&
           find(arrays, "dimension", 2) && find(arrays, "z", 0);
}

static Status read_pair(const Arrays *arrays, const char *name, double pair[2])
{
    return arrays_read(arrays, find(arrays, name, 2), &(Section){.count = {2}}, pair);
}

static const char *const RANGES[2] = {"x_range", "y_range"};

// The attribute `units` holds a unit, a label such as "longitude [degrees_east]", or "user_x_unit".
static AxisName read_name(const Arrays *arrays, int a)
{
    const Text units = arrays->text(arrays, find(arrays, RANGES[a], 2), "units");
    AxisName name = label_read(span_of(units.text));
    if (direction_of(name.coordinate) != (Direction)a) {
        const AxisName unit = unit_describe(span_of(units.text));
        name = label_read(span_of(a == 0 ? "x" : "y"));
        unit_adopt(&name, &unit);
    }
    name.column = a;
    return name;
}

// With a node_offset of 1, the values stand in the middles of cells that fill the ranges.
static Status read_points(const Arrays *arrays, int a, Axis *axis)
{
    double range[2];
    TRY(read_pair(arrays, RANGES[a], range));
    const Numbers offset = arrays->numbers(arrays, find(arrays, "z", 0), "node_offset");
    const bool cells = offset.count == 1 && offset.values[0] == 1;
    const double step = (range[1] - range[0]) / MAX(1, axis->count - !cells);
    for (int i = 0; i < axis->count; i++)
        axis->points[a == 0 ? i : axis->count - 1 - i] = range[0] + (i + 0.5 * cells) * step;
    return STATUS_OK;
}

Status gmt_grid_read(Arrays **file, const GridQuery *query, Grid **result)
{
    const Arrays *arrays = *file;
    const Variable *values = find(arrays, "z", 0);
    REQUIRE(query->kind != TABLE_PROFILE, "it is a grid of GMT in two coordinates, and no profile");
    REQUIRE(!query->column || !strcmp(query->column, "z"),
            "there is no variable '%s'; a grid of GMT has only :column=z", query->column);
    double counts[2];
    TRY(read_pair(arrays, "dimension", counts));
    REQUIRE(counts[0] >= 1 && counts[1] >= 1 &&
                floor(counts[0]) * floor(counts[1]) == (double)values->dimensions[0].length,
            "'dimension' gives %g x %g points, but 'z' has %g", counts[0], counts[1],
            (double)values->dimensions[0].length);
    TRY(grid_check_size(1, &values->dimensions[0].length));
    AxisName names[2] = {read_name(arrays, 0), read_name(arrays, 1)};
    TRY(axes_name_dimensions(&query->coordinates, 2, names));

    OWNED(grid) Grid *grid = NULL;
    TRY(grid_create(2, names, (int64_t[]){(int64_t)counts[0], (int64_t)counts[1]}, &grid));
    for (int a = 0; a < 2; a++)
        TRY(read_points(arrays, a, grid_axis(grid, names[a].coordinate)));
    TRY(grid_sort(grid));
    strcpy(grid->label, "z");
    Store *store = NULL;
    TRY(array_store_create_folded(file, values, grid->shape[0], &store));
    grid->values = tiles_create(store);
    *result = TAKE(grid);
    return STATUS_OK;
}
