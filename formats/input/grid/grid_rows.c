#include "formats/input/grid/grid_rows.h"

#include <stdlib.h>

typedef struct {
    const Row *rows;
    int count, rank;
    const AxisName *names;
    double tolerance[3]; // smaller differences on an axis are rounding in the file
} Cloud;

// The order of the rows: point i of axis a is in row i * stride[a].
typedef struct {
    int64_t count[3], stride[3];
} Nesting;

static bool same(const Cloud *cloud, int a, double one, double other)
{
    return fabs(one - other) <= cloud->tolerance[a];
}

// ASPECT lets the first coordinate run fastest, and NumPy the last. The rows themselves tell: an
// axis's stride is the first row where its coordinate changes.
static Nesting guess_nesting(const Cloud *cloud)
{
    const Row *rows = cloud->rows;
    Nesting nesting = {{1, 1, 1}, {1, cloud->count, cloud->count}};
    for (int a = 0; a < cloud->rank && cloud->rank > 1; a++) {
        int row = 1;
        while (row < cloud->count && same(cloud, a, rows[row].coordinate[a], rows->coordinate[a]))
            row++;
        nesting.stride[a] = row;
    }
    for (int a = 0; a < 3; a++) {
        int64_t next = cloud->count;
        for (int b = 0; b < 3; b++)
            if (nesting.stride[b] > nesting.stride[a])
                next = MIN(next, nesting.stride[b]);
        nesting.count[a] = (next + nesting.stride[a] - 1) / nesting.stride[a];
    }
    return nesting;
}

// Whether each row lies where the rows before it say, and no two claim one point.
static bool is_nested(const Cloud *cloud, const Nesting *nesting)
{
    const int64_t *count = nesting->count, *stride = nesting->stride;
    if ((double)count[0] * (double)count[1] * (double)count[2] != cloud->count)
        return false;
    for (int a = 0; a < cloud->rank; a++) {
        if (count[a] > 1 && stride[a] == stride[(a + 1) % 3])
            return false;
        for (int r = 0; r < cloud->count; r++) {
            const Row *first = &cloud->rows[r / stride[a] % count[a] * stride[a]];
            if (!same(cloud, a, cloud->rows[r].coordinate[a], first->coordinate[a]))
                return false;
        }
    }
    return true;
}

static void fill_nested(const Cloud *cloud, const Nesting *nesting, Grid *grid)
{
    double *values = NEW(double, cloud->count);
    for (int r = 0; r < cloud->count; r++) {
        int point = 0;
        for (int a = 0; a < cloud->rank; a++) {
            const Axis *axis = grid_axis(grid, cloud->names[a].coordinate);
            const int i = r / (int)nesting->stride[a] % axis->count;
            axis->points[i] = cloud->rows[i * nesting->stride[a]].coordinate[a];
            point += axis->offsets[i];
        }
        values[point] = cloud->rows[r].value;
    }
    grid->values = tiles_create(store_of_values(grid->shape, values));
}

static int compare_numbers(const void *first, const void *second)
{
    const double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

// The distinct coordinates on an axis, ascending. The caller frees them.
static double *distinct_points(const Cloud *cloud, int a, int64_t *count)
{
    SCOPED double *points = NEW(double, cloud->count);
    for (int r = 0; r < cloud->count; r++)
        points[r] = cloud->rows[r].coordinate[a];
    qsort(points, (size_t)cloud->count, sizeof *points, compare_numbers);
    *count = 1;
    for (int r = 1; r < cloud->count; r++)
        if (!same(cloud, a, points[r], points[*count - 1]))
            points[(*count)++] = points[r];
    return memory_copy(points, (size_t)*count, sizeof *points);
}

// The last point that is not above a coordinate.
static int find_point(const Axis *axis, double coordinate)
{
    int low = 0;
    for (int high = axis->count; high - low > 1;) {
        const int middle = (low + high) / 2;
        *(axis->points[middle] <= coordinate ? &low : &high) = middle;
    }
    return low;
}

static Status fill_scattered(const Cloud *cloud, Grid *grid)
{
    SCOPED double *values = NEW(double, grid_point_count(grid));
    SCOPED long *lines = NEW(long, grid_point_count(grid));
    for (const Row *row = cloud->rows; row < cloud->rows + cloud->count; row++) {
        int point = 0;
        for (int a = 0; a < cloud->rank; a++) {
            const Axis *axis = grid_axis(grid, cloud->names[a].coordinate);
            point += axis->offsets[find_point(axis, row->coordinate[a])];
        }
        REQUIRE(!lines[point],
                "line %ld repeats the point %s of line %ld; for a jump, give a coordinate twice "
                "and keep all rows in order",
                row->line, grid_place(grid, point).text, lines[point]);
        lines[point] = row->line;
        values[point] = row->value;
    }
    for (int point = 0; point < grid_point_count(grid); point++)
        REQUIRE(lines[point], "no line has the point %s; the rows must fill a rectilinear grid",
                grid_place(grid, point).text);
    grid->values = tiles_create(store_of_values(grid->shape, TAKE(values)));
    return STATUS_OK;
}

static Status build_scattered(const Cloud *cloud, Grid **grid)
{
    int64_t counts[3];
    SCOPED double *first = distinct_points(cloud, 0, &counts[0]);
    SCOPED double *second = distinct_points(cloud, 1, &counts[1]);
    SCOPED double *third = distinct_points(cloud, 2, &counts[2]);
    // Points that truly are scattered suggest a grid far larger than the file. Do not allocate it.
    REQUIRE((double)counts[0] * (double)counts[1] * (double)counts[2] <= 2.0 * cloud->count,
            "the %d rows up to line %ld do not fill a rectilinear grid: they have %ld x %ld x %ld "
            "different coordinates",
            cloud->count, cloud->rows[cloud->count - 1].line, (long)counts[0], (long)counts[1],
            (long)counts[2]);
    TRY(grid_create(cloud->rank, cloud->names, counts, grid));
    const double *const points[3] = {first, second, third};
    for (int a = 0; a < MIN(cloud->rank, 3); a++)
        for (int i = 0; i < counts[a]; i++)
            grid_axis(*grid, cloud->names[a].coordinate)->points[i] = points[a][i];
    return fill_scattered(cloud, *grid);
}

Status grid_from_rows(const Rows *rows, int rank, const AxisName names[], Grid **built)
{
    Cloud cloud = {.rows = rows->items, .count = (int)rows->count, .rank = rank, .names = names};
    // A profile's points are not repeated from row to row, so they are taken as they are.
    for (int a = 0; a < rank && rank > 1; a++)
        for (int r = 0; r < cloud.count; r++) {
            const double distance = cloud.rows[r].coordinate[a] - cloud.rows->coordinate[a];
            cloud.tolerance[a] = MAX(cloud.tolerance[a], 1e-6 * fabs(distance));
        }
    const Nesting nesting = guess_nesting(&cloud);
    OWNED(grid) Grid *grid = NULL;
    if (is_nested(&cloud, &nesting)) {
        TRY(grid_create(rank, names, nesting.count, &grid));
        fill_nested(&cloud, &nesting, grid);
    }
    // An axis that cannot be sorted repeats a point, and the other way finds the lines that do.
    if (!grid || grid_sort(grid) != STATUS_OK) {
        grid_destroy(TAKE(grid));
        TRY(build_scattered(&cloud, &grid));
        TRY(grid_sort(grid));
    }
    *built = TAKE(grid);
    return STATUS_OK;
}
