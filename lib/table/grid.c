#include "table/grid.h"

#include <stdio.h>
#include <stdlib.h>

Status grid_check_size(int rank, const int64_t counts[])
{
    double points = 1;
    for (int a = 0; a < rank; a++) {
        REQUIRE(counts[a] > 0, "the grid has no points");
        points *= (double)counts[a];
    }
    REQUIRE(points <= MAX_GRID_POINTS, "the grid has %.0f points, and the limit is %d", points,
            MAX_GRID_POINTS);
    return STATUS_OK;
}

Status grid_create(int rank, const AxisName names[], const int64_t counts[], Grid **created)
{
    TRY(grid_check_size(rank, counts));
    Grid *grid = *created = NEW(Grid, 1);
    for (int d = 0; d < DIRECTION_COUNT; d++) {
        grid->axes[d] = (Axis){.count = 1, .stride = 1, .scale = 1};
        grid->shape[d] = d < rank ? (int)counts[d] : 1;
    }
    int stride = 1;
    for (int a = 0; a < rank; stride *= (int)counts[a++])
        *grid_axis(grid, names[a].coordinate) =
            (Axis){.name = names[a], .count = (int)counts[a], .stride = stride, .scale = 1};
    for (Axis *axis = grid->axes; axis < grid->axes + DIRECTION_COUNT; axis++) {
        axis->points = NEW(double, axis->count);
        axis->offsets = NEW(int, axis->count);
        for (int i = 0; i < axis->count; i++)
            axis->offsets[i] = i * axis->stride;
    }
    return STATUS_OK;
}

void grid_destroy(Grid *grid)
{
    if (!grid)
        return;
    for (int d = 0; d < DIRECTION_COUNT; d++) {
        memory_free(grid->axes[d].points);
        memory_free(grid->axes[d].offsets);
    }
    tiles_destroy(grid->values);
    memory_free(grid);
}

Axis *grid_axis(Grid *grid, Coordinate coordinate)
{
    return &grid->axes[direction_of(coordinate)];
}

int grid_point_count(const Grid *grid)
{
    return grid->axes[0].count * grid->axes[1].count * grid->axes[2].count;
}

SettingText grid_setting(const Grid *grid)
{
    return axis_names_setting(
        (AxisName[]){grid->axes[0].name, grid->axes[1].name, grid->axes[2].name});
}

int grid_find_disorder(const double *points, int count)
{
    double direction = 0;
    for (int i = 1; i < count; i++) {
        const double step = points[i] - points[i - 1];
        if (step * direction < 0 || (i > 1 && points[i] == points[i - 2]))
            return i;
        if (step != 0)
            direction = copysign(1, step);
    }
    return count;
}

// Reverses the points from `first` up to `end`.
static void reverse(Axis *axis, int first, int end)
{
    for (int i = first, j = end - 1; i < j; i++, j--) {
        const double point = axis->points[i];
        const int offset = axis->offsets[i];
        axis->points[i] = axis->points[j], axis->offsets[i] = axis->offsets[j];
        axis->points[j] = point, axis->offsets[j] = offset;
    }
}

void axis_negate(Axis *axis)
{
    for (int i = 0; i < axis->count; i++)
        axis->points[i] = 0 - axis->points[i];
    reverse(axis, 0, axis->count);
}

void axis_rotate(Axis *axis, int first, double turn)
{
    for (int i = 0; i < first; i++)
        axis->points[i] += turn;
    reverse(axis, 0, first);
    reverse(axis, first, axis->count);
    reverse(axis, 0, axis->count);
}

double axis_seam(const Axis *axis)
{
    const double gap = 360 - axis->scale * (axis_range(axis).high - axis_range(axis).low);
    for (int i = 1; i < axis->count && axis->name.coordinate == COORDINATE_LONGITUDE; i++)
        if (gap > 0 && gap < 1.01 * axis->scale * (axis->points[i] - axis->points[i - 1]))
            return gap;
    return 0;
}

typedef struct {
    double point;
    int offset;
} Entry;

static int compare_entries(const void *first, const void *second)
{
    const double a = ((const Entry *)first)->point, b = ((const Entry *)second)->point;
    return (a > b) - (a < b);
}

static Status sort_axis(Axis *axis)
{
    const char *name = COORDINATE_NAMES[axis->name.coordinate];
    for (int i = 0; i < axis->count; i++)
        REQUIRE(fabs(axis->points[i]) < 1e300, "entry %d of the %s axis is %g", i + 1, name,
                axis->points[i]);
    if (grid_find_disorder(axis->points, axis->count) == axis->count) {
        if (axis_range(axis).high < axis_range(axis).low)
            reverse(axis, 0, axis->count);
        return STATUS_OK;
    }
    SCOPED Entry *entries = NEW(Entry, axis->count);
    for (int i = 0; i < axis->count; i++)
        entries[i] = (Entry){axis->points[i], axis->offsets[i]};
    qsort(entries, (size_t)axis->count, sizeof *entries, compare_entries);
    for (int i = 0; i < axis->count; i++) {
        REQUIRE(i == 0 || entries[i].point > entries[i - 1].point,
                "%s = %.9g is repeated; for a jump, give it twice and keep the whole axis in order",
                name, entries[i].point);
        axis->points[i] = entries[i].point, axis->offsets[i] = entries[i].offset;
    }
    return STATUS_OK;
}

Status grid_sort(Grid *grid)
{
    for (int d = 0; d < DIRECTION_COUNT; d++)
        TRY(sort_axis(&grid->axes[d]));
    return STATUS_OK;
}

PlaceText grid_place(const Grid *grid, int index)
{
    PlaceText place = {"its only point"};
    size_t length = 0;
    for (const Axis *axis = grid->axes; axis < grid->axes + DIRECTION_COUNT; axis++) {
        int i = 0;
        while (axis->offsets[i] != index / axis->stride % axis->count * axis->stride)
            i++;
        if (axis->name.coordinate != COORDINATE_NONE)
            length += (size_t)snprintf(place.text + length, sizeof place.text - length, "%s%s = %g",
                                       length ? ", " : "", COORDINATE_NAMES[axis->name.coordinate],
                                       axis->points[i]);
    }
    return place;
}
