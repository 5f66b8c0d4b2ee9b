#include "table/interpolant.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// Comparing more values than this would cost more than sampling the element.
enum { MAX_COMPARED = 4096 };
// Every rank may as well hold this many values, which take 1 MiB.
enum { SMALL_GRID = 1 << 17 };
// A missing value with a smaller weight lies outside a mesh that ends on the grid's lines, to the
// rounding of coordinates in single precision.
static const double NEGLIGIBLE = 1e-4;

typedef struct {
    Function function;
    Grid *grid;                              // its tiles have the values as they are interpolated
    double *points[DIRECTION_COUNT];         // in the mesh's unit
    TileAddress *addresses[DIRECTION_COUNT]; // of the axes' offsets
    double *const *tiles;                    // the grid's, at hand for the inner loop
    Depth *depth;
    Interpolation how;
    char source[PATH_MAX];
    double west; // longitudes are taken within a turn east of this, opposite the grid's middle
    double seam;
} Interpolant;

// A place on an axis: the fraction `t` of the way from one point to another.
typedef struct {
    int from, to;
    double t;
} Place;

// `guess` is where a nearby coordinate lay.
static Place locate(const Interpolant *interpolant, Direction d, double coordinate, int guess)
{
    const double *points = interpolant->points[d];
    const int last = interpolant->grid->axes[d].count - 1;
    if (!(coordinate >= points[0] && coordinate < points[last])) {
        const int end = coordinate < points[0] ? 0 : last;
        if (d == EASTWARD && interpolant->seam > 0)
            return (Place){end, last - end,
                           fmin(1, fabs(coordinate - points[end]) / interpolant->seam)};
        return (Place){end, end, 0};
    }
    int from = 0, to = last;
    if (points[guess] <= coordinate && coordinate < points[guess + 1])
        from = guess, to = guess + 1;
    while (to - from > 1) {
        const int middle = (from + to) / 2;
        *(points[middle] <= coordinate ? &from : &to) = middle;
    }
    if (d == VERTICAL && interpolant->how.steps)
        return (Place){from, from, 0};
    return (Place){from, to, (coordinate - points[from]) / (points[to] - points[from])};
}

// Exact at both ends and between equal values, whatever the contrast.
static double blend(double a, double b, double t)
{
    const double value = t < 0.5 ? a + t * (b - a) : b - (1 - t) * (b - a);
    return !isnan(value) ? value : t < NEGLIGIBLE ? a : t > 1 - NEGLIGIBLE ? b : NAN;
}

static void prepare_tile(const Interpolation *how, const Tiles *tiles, int tile)
{
    double *values = tiles->held[tile];
    for (int p = 0; how->filled && p < tiles->size; p++)
        values[p] = isnan(values[p]) ? how->fill : values[p];
    for (int p = 0; how->logarithmic && p < tiles->size; p++)
        values[p] = log(values[p]);
}

__attribute__((cold, noinline)) static void fetch_tile(const Interpolant *interpolant, int tile)
{
    Tiles *tiles = interpolant->grid->values;
    if (tiles_load(tiles, tile) != STATUS_OK) {
        interpolant->how.abandon(interpolant->source);
        abort();
    }
    prepare_tile(&interpolant->how, tiles, tile);
}

static inline double value_at(const Interpolant *interpolant, TileAddress address)
{
    double *const *tile = &interpolant->tiles[address_tile(address)];
    if (!*tile)
        fetch_tile(interpolant, address_tile(address));
    return (*tile)[address_place(address)];
}

// Interpolates along the directions up to `d`, at an address in the others.
static inline double blend_along(const Interpolant *interpolant, const Place at[], int d,
                                 TileAddress address)
{
    if (d < 0)
        return value_at(interpolant, address);
    const TileAddress *along = interpolant->addresses[d];
    const double first = blend_along(interpolant, at, d - 1, address + along[at[d].from]);
    if (at[d].t == 0)
        return first;
    return blend(first, blend_along(interpolant, at, d - 1, address + along[at[d].to]), at[d].t);
}

// Follows the missing value that blend_along() met.
static void note_gap(const Interpolant *interpolant, const Place at[])
{
    const Grid *grid = interpolant->grid;
    Gap *gap = interpolant->how.gap;
    if (!gap || gap->found)
        return;
    int index = 0;
    for (int d = VERTICAL; d >= 0; d--) {
        const int *offsets = grid->axes[d].offsets, first = index + offsets[at[d].from];
        const bool in_first =
            at[d].t <= 1 - NEGLIGIBLE &&
            isnan(blend_along(interpolant, at, d - 1, tiles_address(grid->values, first)));
        index = in_first ? first : index + offsets[at[d].to];
    }
    *gap = (Gap){.found = true, .place = grid_place(grid, index)};
    memcpy(gap->source, interpolant->source, sizeof gap->source);
}

static void evaluate(Function *self, const Points *points, double *values)
{
    enum { CHUNK = 64 };
    const Interpolant *interpolant = (Interpolant *)self;
    const Grid *grid = interpolant->grid;
    const bool round = grid->axes[EASTWARD].name.coordinate == COORDINATE_LONGITUDE;
    Place at[DIRECTION_COUNT] = {{0}};
    for (int first = 0; first < points->count; first += CHUNK) {
        const Points chunk = points_part(points, first, CHUNK);
        double mapped[DIRECTION_COUNT][CHUNK];
        for (int d = 0; d < DIRECTION_COUNT; d++)
            chart_map(interpolant->depth, grid->axes[d].name.coordinate, &chunk, mapped[d]);
        for (int p = 0; p < chunk.count; p++) {
            if (round)
                mapped[EASTWARD][p] -= 360 * floor((mapped[EASTWARD][p] - interpolant->west) / 360);
            for (int d = 0; d < DIRECTION_COUNT; d++)
                if (grid->axes[d].count > 1)
                    at[d] = locate(interpolant, d, mapped[d][p], at[d].from);
            const double value = blend_along(interpolant, at, VERTICAL, 0);
            if (isnan(value))
                note_gap(interpolant, at);
            values[first + p] = interpolant->how.logarithmic ? exp(value) : value;
        }
    }
}

static bool is_constant(Function *self, const Bounds *bounds, int region, double *value)
{
    const Interpolant *interpolant = (Interpolant *)self;
    const Axis *axes = interpolant->grid->axes;
    int low[DIRECTION_COUNT], high[DIRECTION_COUNT], compared = 1;
    for (int d = 0; d < DIRECTION_COUNT; d++) {
        const Range range = chart_range(interpolant->depth, axes[d].name.coordinate, bounds);
        const Place top = locate(interpolant, d, range.high, 0);
        low[d] = locate(interpolant, d, range.low, 0).from;
        high[d] = top.t > 0 ? MAX(top.from, top.to) : top.from;
        compared *= high[d] - low[d] + 1;
    }
    if (compared > MAX_COMPARED)
        return false;
    const TileAddress *east = interpolant->addresses[EASTWARD],
                      *north = interpolant->addresses[NORTHWARD],
                      *vertical = interpolant->addresses[VERTICAL];
    const double first = value_at(interpolant, east[low[0]] + north[low[1]] + vertical[low[2]]);
    for (int k = low[2]; k <= high[2]; k++)
        for (int j = low[1]; j <= high[1]; j++)
            for (int i = low[0]; i <= high[0]; i++)
                if (value_at(interpolant, east[i] + north[j] + vertical[k]) != first)
                    return false;
    *value = interpolant->how.logarithmic ? exp(first) : first;
    return true;
}

static bool is_large(const Function *self)
{
    return grid_point_count(((const Interpolant *)self)->grid) > SMALL_GRID;
}

static void release(Function *self)
{
    Interpolant *interpolant = (Interpolant *)self;
    grid_destroy(interpolant->grid);
    depth_destroy(interpolant->depth);
    for (int d = 0; d < DIRECTION_COUNT; d++) {
        memory_free(interpolant->points[d]);
        memory_free(interpolant->addresses[d]);
    }
}

static Status check_values(const Grid *grid, const Census *census, const Interpolation *how)
{
    const bool positive = how->positive || how->logarithmic;
    const bool bad_fill = how->filled && (isinf(how->fill) || (positive && how->fill <= 0));
    Specimen bad = census->infinite;
    if (positive && census->not_positive.index < bad.index)
        bad = census->not_positive;
    if (bad_fill && census->missing.index < bad.index)
        bad = (Specimen){how->fill, census->missing.index};
    REQUIRE(bad.index == NO_VALUE, "the value is %g at %s; it must be %sfinite", bad.value,
            grid_place(grid, bad.index).text, positive ? "positive and " : "");
    return STATUS_OK;
}

Status interpolant_create(Grid **grid, const Census *census, const Mesh *mesh,
                          const Interpolation *how, Function **function)
{
    TRY(check_values(*grid, census, how));
    const Tiles *tiles = (*grid)->values;
    for (int tile = 0; tile < tiles->count; tile++)
        if (tiles->held[tile]) // since the census
            prepare_tile(how, tiles, tile);
    Interpolant *interpolant = NEW(Interpolant, 1);
    *interpolant = (Interpolant){.function = {evaluate, is_constant, release, is_large},
                                 .grid = TAKE(*grid),
                                 .tiles = tiles->held,
                                 .depth = depth_create(mesh),
                                 .how = *how};
    snprintf(interpolant->source, PATH_MAX, "%s", how->source ? how->source : "");
    const Axis *axes = interpolant->grid->axes;
    for (int d = 0; d < DIRECTION_COUNT; d++) {
        interpolant->points[d] = NEW(double, axes[d].count);
        interpolant->addresses[d] = NEW(TileAddress, axes[d].count);
        for (int i = 0; i < axes[d].count; i++) {
            interpolant->points[d][i] = axes[d].scale * axes[d].points[i];
            interpolant->addresses[d][i] = tiles_address(tiles, axes[d].offsets[i]);
        }
    }
    const double *east = interpolant->points[EASTWARD];
    interpolant->west = (east[0] + east[axes[EASTWARD].count - 1]) / 2 - 180;
    interpolant->seam = axis_seam(&axes[EASTWARD]);
    *function = &interpolant->function;
    return STATUS_OK;
}
