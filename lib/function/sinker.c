// Compiled with -ffast-math, which lets the loops below call the C library's vector exp.
#include "function/sinker.h"

#include "base/simd.h"
#include "function/point_tree.h"

#include <stdint.h>

const char *const SINKER_NAMES[SINKER_SHAPE_COUNT] = {"eta1", "eta2", "eta3",
                                                      "eta4", "eta5", "eta6"};

// The sets are closed. This margin keeps rounding from moving a point on a surface outside.
static const double CLOSED = 1e-13;
// 1 - exp(-t) rounds to 1 from here on.
static const double NEGLIGIBLE_EXPONENT = 38;
static const double CUBE_HALF_WIDTH = 1.0 / 8;
// Among many sinkers, so many neighbouring points share one search for those in reach.
enum { GROUP = 64 };

typedef struct {
    Function function;
    SinkerShape shape;
    double outside, inside; // the values where xi is 0 and 1
    double omega;
    double core, reach; // xi is 1 within `core` of a centre, and 0 beyond `reach` of all
    int centre_count;
    PointTree *centres;
} Sinkers;

Vec3 *sinker_benchmark_centres(int count)
{
    const int64_t modulus = 2147483647;
    int64_t state = 123459876;
    Vec3 *centres = NEW(Vec3, count);
    for (int found = 0; found < count;) {
        bool inside = true;
        for (int a = 0; a < 3; a++) {
            state = 16807 * state % modulus;
            const double coordinate = (double)state / (double)modulus;
            centres[found].c[a] = coordinate;
            inside = inside && coordinate >= 0.003 && coordinate <= 0.997;
        }
        found += inside;
    }
    return centres;
}

// The least and greatest distance from a centre to the bounds, in the shape's own norm.
static void distance_range(const Sinkers *s, Vec3 centre, const Bounds *bounds, double range[2])
{
    range[0] = range[1] = 0;
    const bool cube = s->shape <= SINKER_SMOOTH_CUBE;
    for (int a = 0; a < 3; a++) {
        const double low = bounds->low.c[a] - centre.c[a], high = bounds->high.c[a] - centre.c[a];
        const double along[2] = {fmax(0, fmax(low, -high)), fmax(-low, high)};
        for (int r = 0; r < 2; r++)
            range[r] = cube ? fmax(range[r], along[r]) : range[r] + along[r] * along[r];
    }
    for (int r = 0; r < 2 && !cube; r++)
        range[r] = sqrt(range[r]);
}

// Looks for a centre whose least (0) or greatest (1) distance to the box is within the reach.
typedef struct {
    PointSearch search;
    const Sinkers *sinkers;
    int extreme;
} Proximity;

static void find_close(PointSearch *search, const Vec3 *centres, int count)
{
    const Proximity *self = (const Proximity *)search;
    for (int c = 0; c < count && search->reach >= 0; c++) {
        double range[2];
        distance_range(self->sinkers, centres[c], &search->box, range);
        if (range[self->extreme] <= search->reach)
            search->reach = -1;
    }
}

static bool has_centre_within(const Sinkers *s, const Bounds *bounds, int extreme, double distance)
{
    Proximity proximity = {{*bounds, distance, find_close}, s, extreme};
    point_tree_search(s->centres, &proximity.search);
    return proximity.search.reach < 0;
}

static bool is_constant(Function *self, const Bounds *bounds, int region, double *value)
{
    const Sinkers *s = (const Sinkers *)self;
    double extent[2];
    distance_range(s, vec3_scale(0.5, vec3_step(bounds->low, 1, bounds->high)), bounds, extent);
    const bool inside = extent[1] <= s->core && has_centre_within(s, bounds, 1, s->core);
    *value = inside ? s->inside : s->outside;
    return inside || !has_centre_within(s, bounds, 0, s->reach);
}

// (1 + tanh t) / 2
static inline double smooth_step(double t)
{
    return 1 / (1 + exp(fmin(-2 * t, 600)));
}

static inline double smooth_interval(double omega, double offset)
{
    return smooth_step(omega * (CUBE_HALF_WIDTH - fabs(offset))) -
           smooth_step(-omega * (CUBE_HALF_WIDTH + fabs(offset)));
}

// Unites one more sinker with the shape so far: xi = 1 - (1 - xi)(1 - its own xi).
VECTORISED static void add_sinker(const Sinkers *s, Vec3 centre, const Points *points,
                                  double *restrict xi)
{
    const double *x = points->x, *y = points->y, *z = points->z;
    const double cx = centre.c[0], cy = centre.c[1], cz = centre.c[2];
    const double omega = s->omega, core = s->core;
    const int count = points->count;
#define SQUARED_DISTANCE(p) \
    ((x[p] - cx) * (x[p] - cx) + (y[p] - cy) * (y[p] - cy) + (z[p] - cz) * (z[p] - cz))
    switch (s->shape) {
    case SINKER_ALIGNED_CUBE:
    case SINKER_UNALIGNED_CUBE:
        for (int p = 0; p < count; p++)
            xi[p] = fmax(fabs(x[p] - cx), fmax(fabs(y[p] - cy), fabs(z[p] - cz))) <= core ? 1 : 0;
        break;
    case SINKER_SMOOTH_CUBE:
        for (int p = 0; p < count; p++)
            xi[p] = smooth_interval(omega, x[p] - cx) * smooth_interval(omega, y[p] - cy) *
                    smooth_interval(omega, z[p] - cz);
        break;
    case SINKER_SMOOTH_BALLS:
        for (int p = 0; p < count; p++) {
            const double gap = fmax(0, sqrt(SQUARED_DISTANCE(p)) - core);
            xi[p] += (1 - xi[p]) * exp(-fmin(omega * gap * gap, 600));
        }
        break;
    default:
        for (int p = 0; p < count; p++)
            xi[p] = SQUARED_DISTANCE(p) <= core * core ? 1 : xi[p];
    }
}

VECTORISED static Bounds bounds_of(const Points *points)
{
    const double *coordinates[3] = {points->x, points->y, points->z};
    Bounds bounds;
    for (int a = 0; a < 3; a++) {
        double low = coordinates[a][0], high = low;
        for (int p = 0; p < points->count; p++) {
            low = fmin(low, coordinates[a][p]);
            high = fmax(high, coordinates[a][p]);
        }
        bounds.low.c[a] = low;
        bounds.high.c[a] = high;
    }
    return bounds;
}

// The union of the sinkers, at some points.
typedef struct {
    PointSearch search;
    const Sinkers *sinkers;
    Points points;
    double *xi;
} Union;

// A sinker adds (1 - xi) times its own xi. So the nearer xi is to 1, the shorter is the reach
// beyond which that is lost to rounding.
VECTORISED static void add_sinkers(PointSearch *search, const Vec3 *centres, int count)
{
    const Union *self = (const Union *)search;
    const Sinkers *s = self->sinkers;
    for (int c = 0; c < count; c++) {
        double range[2];
        distance_range(s, centres[c], &search->box, range);
        if (range[0] <= search->reach)
            add_sinker(s, centres[c], &self->points, self->xi);
    }
    double least = 1;
    for (int p = 0; p < self->points.count; p++)
        least = fmin(least, self->xi[p]);
    if (least >= 1)
        search->reach = -1;
    else if (s->shape == SINKER_SMOOTH_BALLS)
        search->reach = s->core + sqrt(fmax(0, NEGLIGIBLE_EXPONENT + log(1 - least)) / s->omega);
}

VECTORISED static void evaluate(Function *self, const Points *points, double *values)
{
    const Sinkers *s = (const Sinkers *)self;
    for (int p = 0; p < points->count; p++)
        values[p] = 0;
    const int size = s->centre_count > POINT_TREE_LEAF ? GROUP : points->count;
    for (int first = 0; first < points->count; first += size) {
        const Points group = points_part(points, first, size);
        Union all = {{bounds_of(&group), s->reach, add_sinkers}, s, group, values + first};
        point_tree_search(s->centres, &all.search);
    }
    const double inside = s->inside, outside = s->outside;
    for (int p = 0; p < points->count; p++)
        values[p] = values[p] >= 1 ? inside : outside + (inside - outside) * values[p];
}

static void release(Function *self)
{
    point_tree_destroy(((Sinkers *)self)->centres);
}

static Function *create(const SinkerModel *model, double outside, double inside)
{
    const SinkerShape shape = model->shape;
    Sinkers *s = NEW(Sinkers, 1);
    *s = (Sinkers){
        .function = {.evaluate = evaluate, .is_constant = is_constant, .release = release},
        .shape = shape,
        .outside = outside,
        .inside = inside,
        .omega = model->omega};

    const double middle = shape == SINKER_ALIGNED_CUBE || shape == SINKER_BALL ? 0.5 : 11.0 / 24;
    const Vec3 single = {{middle, middle, middle}};
    const bool many = shape >= SINKER_SMOOTH_BALLS;
    s->centre_count = many ? model->centre_count : 1;
    s->centres = point_tree_create(many ? model->centres : &single, s->centre_count);

    if (shape == SINKER_SMOOTH_CUBE) {
        s->core = CUBE_HALF_WIDTH - NEGLIGIBLE_EXPONENT / (2 * s->omega);
        s->reach = CUBE_HALF_WIDTH + NEGLIGIBLE_EXPONENT / (2 * s->omega);
    } else if (shape == SINKER_SMOOTH_BALLS) {
        s->core = model->radius / 2;
        s->reach = s->core + sqrt(NEGLIGIBLE_EXPONENT / s->omega);
    } else {
        s->core = s->reach = (shape < SINKER_BALL ? CUBE_HALF_WIDTH : model->radius) + CLOSED;
    }
    return &s->function;
}

Function *sinker_viscosity(const SinkerModel *model)
{
    const double high = sqrt(model->contrast);
    return create(model, pow(model->contrast, -0.5), high);
}

Function *sinker_buoyancy(const SinkerModel *model)
{
    return create(model, 0, -1);
}
