#include "function/grid.h"

#include "mesh/surface.h"

#include <stdio.h>

const char *const GRID_COORDINATES_NAMES[GRID_COORDINATES_COUNT] = {"cartesian", "spherical",
                                                                    "depth", "radius"};

const char *const GRID_AXIS_NAMES[GRID_COORDINATES_COUNT][3] = {
    {"x", "y", "z"}, {"radius", "longitude", "colatitude"}, {"depth"}, {"radius"}};

enum { LONGITUDE = 1, COLATITUDE = 2 };
// Comparing more values than this would cost more than sampling the element.
enum { MAX_COMPARED = 4096 };

static int dimension_of(const Grid *grid)
{
    return grid->coordinates == GRID_DEPTH || grid->coordinates == GRID_RADIUS ? 1 : 3;
}

static int point_count(const Grid *grid)
{
    return grid->count[0] * grid->count[1] * grid->count[2];
}

static int point_number(const Grid *grid, int i, int j, int k)
{
    return i + grid->count[0] * (j + grid->count[1] * k);
}

static Grid *allocate(GridCoordinates coordinates, const int count[3])
{
    Grid *grid = NEW(Grid, 1);
    grid->coordinates = coordinates;
    for (int a = 0; a < 3; a++) {
        grid->count[a] = count[a];
        grid->axis[a] = NEW(double, count[a]);
    }
    grid->values = NEW(double, point_count(grid));
    return grid;
}

Status grid_create(GridCoordinates coordinates, const int64_t count[3], Grid **grid)
{
    const double points = (double)count[0] * (double)count[1] * (double)count[2];
    REQUIRE(count[0] > 0 && count[1] > 0 && count[2] > 0, "the grid has no points");
    REQUIRE(points <= MAX_GRID_POINTS, "the grid has %.0f points, and the limit is %d", points,
            MAX_GRID_POINTS);
    *grid = allocate(coordinates, (int[]){(int)count[0], (int)count[1], (int)count[2]});
    return STATUS_OK;
}

void grid_destroy(Grid *grid)
{
    if (!grid)
        return;
    for (int a = 0; a < 3; a++)
        memory_free(grid->axis[a]);
    memory_free(grid->values);
    memory_free(grid);
}

int grid_find_disorder(const double *axis, int count)
{
    double direction = 0;
    for (int i = 0; i < count; i++) {
        const double step = i > 0 ? axis[i] - axis[i - 1] : 0;
        if (!isfinite(axis[i] - axis[0]) || step * direction < 0 ||
            (i > 1 && axis[i] == axis[i - 2]))
            return i;
        if (step != 0)
            direction = copysign(1, step);
    }
    return count;
}

typedef struct {
    double low, high;
} Range;

static Range axis_range(const Grid *grid, int a)
{
    const double first = grid->axis[a][0], last = grid->axis[a][grid->count[a] - 1];
    return (Range){fmin(first, last), fmax(first, last)};
}

static Status check_axes(const Grid *grid)
{
    REQUIRE(dimension_of(grid) == 3 || point_count(grid) == grid->count[0],
            "a profile in %s needs one axis, but this grid has three",
            GRID_AXIS_NAMES[grid->coordinates][0]);
    for (int a = 0; a < dimension_of(grid); a++) {
        const int i = grid_find_disorder(grid->axis[a], grid->count[a]);
        REQUIRE(i == grid->count[a], "the %s axis must ascend or descend, but its entry %d is %g",
                GRID_AXIS_NAMES[grid->coordinates][a], i + 1, grid->axis[a][i]);
    }
    if (grid->coordinates != GRID_SPHERICAL)
        return STATUS_OK;
    // Some grids have a rim beyond the poles and the seam.
    const Range longitude = axis_range(grid, LONGITUDE), colatitude = axis_range(grid, COLATITUDE);
    REQUIRE(longitude.low > -3 * M_PI && longitude.high < 3 * M_PI && colatitude.low > -0.2 &&
                colatitude.high < M_PI + 0.2,
            "longitude runs from %g to %g and colatitude from %g to %g; both must be in radians, "
            "with colatitude from 0 at the north pole to pi at the south pole",
            longitude.low, longitude.high, colatitude.low, colatitude.high);
    return STATUS_OK;
}

static Status check_values(const Grid *grid, bool positive)
{
    for (int p = 0; p < point_count(grid); p++) {
        if (isfinite(grid->values[p]) && (grid->values[p] > 0 || !positive))
            continue;
        char position[128];
        for (int a = 0, rest = p, length = 0; a < dimension_of(grid); rest /= grid->count[a++])
            length += snprintf(position + length, sizeof position - length, "%s%s = %g",
                               a ? ", " : "", GRID_AXIS_NAMES[grid->coordinates][a],
                               grid->axis[a][rest % grid->count[a]]);
        return FAIL(STATUS_BAD_INPUT, "the value is %g at %s; it must be %sfinite", grid->values[p],
                    position, positive ? "positive and " : "");
    }
    return STATUS_OK;
}

// How points in space map to a grid's coordinates.
typedef struct {
    GridCoordinates coordinates;
    Surface surface;
    double meridian; // longitudes are taken within pi of this, the middle of the grid
    double seam;     // the gap from the last longitude round to the first; 0 for a regional grid
} Chart;

static Chart chart_of(const Grid *grid, const Mesh *mesh)
{
    Chart chart = {.coordinates = grid->coordinates};
    if (grid->coordinates == GRID_DEPTH)
        chart.surface = mesh_surface(mesh);
    if (grid->coordinates == GRID_SPHERICAL) {
        const Range range = axis_range(grid, LONGITUDE);
        const double *longitude = grid->axis[LONGITUDE], gap = 2 * M_PI - (range.high - range.low);
        chart.meridian = (range.low + range.high) / 2;
        // The grid is global if the gap is no wider than one of its cells.
        for (int j = 1; j < grid->count[LONGITUDE]; j++)
            if (gap > 0 && gap < 1.01 * fabs(longitude[j] - longitude[j - 1]))
                chart.seam = gap;
    }
    return chart;
}

static Vec3 chart_map(const Chart *chart, Vec3 point)
{
    const double x = point.c[0], y = point.c[1], z = point.c[2];
    switch (chart->coordinates) {
    case GRID_SPHERICAL:
        return (Vec3){{vec3_norm(point),
                       chart->meridian + remainder(atan2(y, x) - chart->meridian, 2 * M_PI),
                       atan2(sqrt(x * x + y * y), z)}};
    case GRID_DEPTH:
        return (Vec3){{chart->surface.level - (chart->surface.spherical ? vec3_norm(point) : z)}};
    case GRID_RADIUS:
        return (Vec3){{vec3_norm(point)}};
    default:
        return point;
    }
}

// Bounds on the coordinates of all points in a box.
static Bounds chart_map_bounds(const Chart *chart, const Bounds *box)
{
    if (chart->coordinates == GRID_CARTESIAN)
        return *box;
    // The one coordinate left is radius or depth, and is extreme at two points.
    Vec3 ends[2] = {box->low, box->high};
    if (chart->coordinates != GRID_DEPTH || chart->surface.spherical)
        for (int a = 0; a < 3; a++) {
            ends[0].c[a] = fmax(0, fmax(box->low.c[a], -box->high.c[a]));
            ends[1].c[a] = fmax(-box->low.c[a], box->high.c[a]);
        }
    const double one = chart_map(chart, ends[0]).c[0], other = chart_map(chart, ends[1]).c[0];
    return (Bounds){{{fmin(one, other), -INFINITY, -INFINITY}},
                    {{fmax(one, other), INFINITY, INFINITY}}};
}

typedef struct {
    Function function;
    Grid *grid; // with ascending axes, and logarithms if those are interpolated
    Chart chart;
    bool logarithmic;
} Interpolant;

// A place on an axis: the fraction `t` of the way from one point to another.
typedef struct {
    int from, to;
    double t;
} Place;

// `guess` is where a nearby coordinate lay.
static Place locate(const Interpolant *interpolant, int a, double coordinate, int guess)
{
    const double *axis = interpolant->grid->axis[a];
    const int last = interpolant->grid->count[a] - 1;
    if (!(coordinate >= axis[0] && coordinate < axis[last])) {
        const int end = coordinate < axis[0] ? 0 : last;
        if (a == LONGITUDE && interpolant->chart.seam > 0)
            return (Place){end, last - end,
                           fmin(1, fabs(coordinate - axis[end]) / interpolant->chart.seam)};
        return (Place){end, end, 0};
    }
    int from = 0, to = last;
    if (axis[guess] <= coordinate && coordinate < axis[guess + 1])
        from = guess, to = guess + 1;
    while (to - from > 1) {
        const int middle = (from + to) / 2;
        *(axis[middle] <= coordinate ? &from : &to) = middle;
    }
    return (Place){from, to, (coordinate - axis[from]) / (axis[to] - axis[from])};
}

// Exact at both ends and between equal values, whatever the contrast.
static double blend(double a, double b, double t)
{
    return t < 0.5 ? a + t * (b - a) : b - (1 - t) * (b - a);
}

static double blend_row(const Grid *grid, Place x, int j, int k)
{
    const double *row = grid->values + point_number(grid, 0, j, k);
    return blend(row[x.from], row[x.to], x.t);
}

static double blend_plane(const Grid *grid, Place x, Place y, int k)
{
    return blend(blend_row(grid, x, y.from, k), blend_row(grid, x, y.to, k), y.t);
}

static void evaluate(Function *self, const Points *points, double *values)
{
    const Interpolant *interpolant = (Interpolant *)self;
    const Grid *grid = interpolant->grid;
    Place at[3] = {{0}};
    for (int p = 0; p < points->count; p++) {
        const Vec3 mapped =
            chart_map(&interpolant->chart, (Vec3){{points->x[p], points->y[p], points->z[p]}});
        for (int a = 0; a < dimension_of(grid); a++)
            at[a] = locate(interpolant, a, mapped.c[a], at[a].from);
        const double value = blend(blend_plane(grid, at[0], at[1], at[2].from),
                                   blend_plane(grid, at[0], at[1], at[2].to), at[2].t);
        values[p] = interpolant->logarithmic ? exp(value) : value;
    }
}

static bool is_constant(Function *self, const Bounds *bounds, int region, double *value)
{
    const Interpolant *interpolant = (Interpolant *)self;
    const Grid *grid = interpolant->grid;
    const Bounds mapped = chart_map_bounds(&interpolant->chart, bounds);
    int low[3], high[3], compared = 1;
    for (int a = 0; a < 3; a++) {
        const Place top = locate(interpolant, a, mapped.high.c[a], 0);
        low[a] = locate(interpolant, a, mapped.low.c[a], 0).from;
        high[a] = top.t > 0 ? MAX(top.from, top.to) : top.from;
        compared *= high[a] - low[a] + 1;
    }
    if (compared > MAX_COMPARED)
        return false;
    const double first = grid->values[point_number(grid, low[0], low[1], low[2])];
    for (int k = low[2]; k <= high[2]; k++)
        for (int j = low[1]; j <= high[1]; j++)
            for (int i = low[0]; i <= high[0]; i++)
                if (grid->values[point_number(grid, i, j, k)] != first)
                    return false;
    *value = interpolant->logarithmic ? exp(first) : first;
    return true;
}

static void release(Function *self)
{
    grid_destroy(((Interpolant *)self)->grid);
}

// The index of the point that comes i-th in ascending order.
static int ascending(const Grid *grid, int a, int i)
{
    const int last = grid->count[a] - 1;
    return grid->axis[a][last] < grid->axis[a][0] ? last - i : i;
}

static Grid *ascending_copy(const Grid *grid)
{
    Grid *copy = allocate(grid->coordinates, grid->count);
    for (int a = 0; a < 3; a++)
        for (int i = 0; i < grid->count[a]; i++)
            copy->axis[a][i] = grid->axis[a][ascending(grid, a, i)];
    double *value = copy->values;
    for (int k = 0; k < grid->count[2]; k++)
        for (int j = 0; j < grid->count[1]; j++)
            for (int i = 0; i < grid->count[0]; i++)
                *value++ = grid->values[point_number(grid, ascending(grid, 0, i),
                                                     ascending(grid, 1, j), ascending(grid, 2, k))];
    return copy;
}

Status grid_function(const Grid *grid, const Mesh *mesh, GridOptions options, Function **function)
{
    TRY(check_axes(grid));
    TRY(check_values(grid, options.positive || options.logarithmic));
    Grid *copy = ascending_copy(grid);
    for (int p = 0; options.logarithmic && p < point_count(copy); p++)
        copy->values[p] = log(copy->values[p]);
    Interpolant *interpolant = NEW(Interpolant, 1);
    *interpolant = (Interpolant){
        {evaluate, is_constant, release}, copy, chart_of(grid, mesh), options.logarithmic};
    *function = &interpolant->function;
    return STATUS_OK;
}

double grid_coverage(const Grid *grid, const Mesh *mesh)
{
    const Chart chart = chart_of(grid, mesh);
    double covered = 0;
    for (int m = 0; m < mesh->macro_count; m++) {
        const Tetrahedron macro = mesh_macro(mesh, m);
        const Vec3 centroid = tetrahedron_point(&macro, (double[]){0.25, 0.25, 0.25, 0.25});
        const Vec3 mapped = chart_map(&chart, centroid);
        bool inside = true;
        for (int a = 0; a < dimension_of(grid); a++) {
            const Range range = axis_range(grid, a);
            const bool endless = grid->count[a] == 1 || (a == LONGITUDE && chart.seam > 0);
            inside &= endless || (mapped.c[a] >= range.low && mapped.c[a] <= range.high);
        }
        covered += inside ? tetrahedron_volume(&macro) : 0;
    }
    return covered / mesh_volume(mesh);
}

double grid_usage(const Grid *grid, const Mesh *mesh)
{
    const Chart chart = chart_of(grid, mesh);
    double low = INFINITY, high = -INFINITY;
    for (int v = 0; v < mesh->vertex_count; v++) {
        const double coordinate = chart_map(&chart, mesh->vertices[v]).c[0];
        low = fmin(low, coordinate);
        high = fmax(high, coordinate);
    }
    const Range range = axis_range(grid, 0);
    return range.high > range.low ? (high - low) / (range.high - range.low) : 1;
}
