#include "analysis/diagnosis.h"

#include "analysis/prober.h"
#include "base/parallel.h"
#include "geometry/quality.h"

#include <stdlib.h>

// The viscosity is sampled once in each cell of the velocity's lattice, this far each way. Material
// counts as near within half of that.
enum { SIGHT = 5, SIDE = 2 * SIGHT + 1, SAMPLES = SIDE * SIDE * SIDE };
static const double LEAST_JUMP = 30;

typedef struct {
    double size;
    Vec3 place;
    Tetrahedron patch;
} Peak;

static void find_peak(Field residual, Peak *peak)
{
    const Layout *layout = residual.layout;
    FOR_EACH_NODE (layout, patch, p)
        for (int c = 0; c < residual.components; c++) {
            const double size = fabs(field_get(residual, layout_copy(layout, patch, p), c));
            if (size > peak->size)
                *peak = (Peak){size, layout_position(layout, patch, p),
                               layout->domain->patches[patch].shape};
        }
}

static Peak largest_residual(const Stokes *stokes, Array x)
{
    Array residual = stokes_vector(stokes);
    stokes_apply(stokes, x, residual);
    array_update(residual, -1, 1, stokes->rhs);
    Peak peak = {.size = -1};
    find_peak(stokes_velocity(stokes, residual), &peak);
    find_peak(stokes_pressure(stokes, residual), &peak);
    array_destroy(&residual);

    size_t count = 0;
    SCOPED Peak *peaks = parallel_gather_all(&peak, 1, sizeof peak, &count);
    for (size_t r = 0; r < count; r++)
        peak = r == 0 || peaks[r].size > peak.size ? peaks[r] : peak;
    return peak;
}

// Step `axis`, from -SIGHT to SIGHT, of a sample.
static int step_of(int sample, int axis)
{
    return sample / (axis == 0 ? 1 : axis == 1 ? SIDE : SIDE * SIDE) % SIDE - SIGHT;
}

// Between two samples, along the axis where it is largest.
static int distance(int a, int b)
{
    int most = 0;
    for (int axis = 0; axis < 3; axis++)
        most = MAX(most, abs(step_of(a, axis) - step_of(b, axis)));
    return most;
}

// The values stay 0 outside the mesh.
static void sample_around(const Shards *shards, const ElementValues *viscosity, Vec3 middle,
                          const Vec3 steps[3], double values[SAMPLES])
{
    static const double IN_CELL[3] = {0.3, 0.55, 0.8}; // on no face of an element
    OWNED(locator) Locator *locator = locator_create(shards->mesh, NULL);
    OWNED(prober) Prober *prober = prober_create(shards, NULL, viscosity);
    for (int s = 0; s < SAMPLES; s++) {
        Vec3 point = middle;
        for (int axis = 0; axis < 3; axis++)
            point = vec3_step(point, step_of(s, axis) + IN_CELL[(axis + s) % 3], steps[axis]);
        const Location location = locator_find(locator, point);
        const bool here = location.macro != OUTSIDE && prober_has(prober, location);
        values[s] = here ? prober_viscosity(prober, location) : 0;
    }
    parallel_reduce(values, SAMPLES, MPI_DOUBLE, MPI_SUM);
}

// Whether viscosities from `low` to `high` occur nearby, but nowhere fill three cells each way.
static bool is_thin(const double values[SAMPLES], double low, double high)
{
    bool near = false;
    for (int s = 0; s < SAMPLES; s++) {
        int filled = 0;
        for (int other = 0; other < SAMPLES; other++)
            filled += values[other] >= low && values[other] <= high && distance(s, other) <= 1;
        if (filled == 27)
            return false;
        near = near ||
               (values[s] >= low && values[s] <= high && distance(s, SAMPLES / 2) <= SIGHT / 2);
    }
    return near;
}

Diagnosis diagnosis_make(const Stokes *stokes, Array x, const ElementValues *viscosity)
{
    const Peak peak = largest_residual(stokes, x);
    Vec3 steps[3];
    for (int axis = 0; axis < 3; axis++)
        steps[axis] = vec3_scale(1.0 / stokes->velocity->n,
                                 vec3_sub(peak.patch.vertex[axis + 1], peak.patch.vertex[axis]));
    double values[SAMPLES], least = INFINITY, most = 0;
    sample_around(stokes->velocity->domain->shards, viscosity, peak.place, steps, values);
    for (int s = 0; s < SAMPLES; s++) {
        least = values[s] > 0 ? fmin(least, values[s]) : least;
        most = fmax(most, values[s]);
    }

    const bool jumps = most > LEAST_JUMP * least;
    const double spacing = 2 * cbrt(PATHS * tetrahedron_volume(&peak.patch)) / stokes->velocity->n;
    if (jumps && is_thin(values, least, LEAST_JUMP * least))
        return (Diagnosis){peak.place, CAUSE_THIN_SOFT_LAYER, spacing};
    if (tetrahedron_stretch(&peak.patch) > BAD_STRETCH)
        return (Diagnosis){peak.place, CAUSE_STRETCH, tetrahedron_stretch(&peak.patch)};
    if (jumps && is_thin(values, most / LEAST_JUMP, most))
        return (Diagnosis){peak.place, CAUSE_THIN_STIFF_LAYER, spacing};
    return (Diagnosis){peak.place, jumps ? CAUSE_JUMP : CAUSE_UNKNOWN, most / least};
}
