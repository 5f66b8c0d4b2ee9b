#include "solver/diagnosis.h"

#include "base/parallel.h"
#include "field/sample.h"
#include "mesh/quality.h"

// In velocity nodes: how far to look each way along a line of the grid.
enum { SIGHT = 5, LINE = 2 * SIGHT + 1 };
// A layer that is one pressure element thick has one soft node, two on a wall, or three stiff ones.
enum { THIN_SOFT = 2, THIN_STIFF = 3 };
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

// The diagonal of A stands in for the viscosity. It is 0 outside the mesh.
static void sample_line(const Locator *locator, Field diagonal, Vec3 middle, Vec3 step,
                        double stiffness[LINE])
{
    for (int i = 0; i < LINE; i++) {
        const Location location = locator_find(locator, vec3_step(middle, i - SIGHT, step));
        double values[3] = {0};
        if (location.macro != OUTSIDE)
            sample_at(diagonal, location, values);
        stiffness[i] = values[0] + values[1] + values[2];
    }
}

// The factor by which the nodes beside those from `first` to `last` are all stiffer than them, or
// with `sign` -1 all softer. A wall does not count.
static double contrast_of_run(const double stiffness[LINE], int first, int last, double sign)
{
    double least = INFINITY;
    for (int i = first; i <= last; i++)
        for (int side = first - 1; side <= last + 1; side += last - first + 2)
            if (stiffness[i] == 0 || stiffness[side] > 0)
                least =
                    fmin(least, stiffness[i] > 0 ? pow(stiffness[side] / stiffness[i], sign) : 0);
    return isfinite(least) ? least : 0;
}

static double contrast_of_layers(const double stiffness[LINE], int thickest, double sign)
{
    double most = 0;
    for (int first = 1; first < LINE - 1; first++)
        for (int last = first; last < MIN(first + thickest, LINE - 1); last++)
            most = fmax(most, contrast_of_run(stiffness, first, last, sign));
    return most;
}

Diagnosis diagnosis_make(const Stokes *stokes, Array x)
{
    const Peak peak = largest_residual(stokes, x);
    SCOPED_FIELD Field diagonal = operator_field(stokes->viscous);
    stokes->viscous->diagonal(stokes->viscous, diagonal);
    field_make_consistent(diagonal);

    OWNED(locator) Locator *locator = locator_create(stokes->boundary->mesh, NULL);
    Diagnosis soft = {0}, stiff = {0};
    double least = INFINITY, most = 0;
    for (int axis = 0; axis < 3; axis++) {
        const Vec3 step =
            vec3_scale(1.0 / stokes->velocity->n,
                       vec3_sub(peak.patch.vertex[axis + 1], peak.patch.vertex[axis]));
        double stiffness[LINE];
        sample_line(locator, diagonal, peak.place, step, stiffness);
        if (contrast_of_layers(stiffness, THIN_SOFT, 1) > LEAST_JUMP)
            soft = (Diagnosis){peak.place, CAUSE_THIN_SOFT_LAYER, 2 * vec3_norm(step)};
        if (contrast_of_layers(stiffness, THIN_STIFF, -1) > LEAST_JUMP)
            stiff = (Diagnosis){peak.place, CAUSE_THIN_STIFF_LAYER, 2 * vec3_norm(step)};
        for (int i = 0; i < LINE; i++) {
            least = stiffness[i] > 0 ? fmin(least, stiffness[i]) : least;
            most = fmax(most, stiffness[i]);
        }
    }
    if (soft.cause != CAUSE_UNKNOWN)
        return soft;
    if (tetrahedron_stretch(&peak.patch) > BAD_STRETCH)
        return (Diagnosis){peak.place, CAUSE_STRETCH, tetrahedron_stretch(&peak.patch)};
    if (stiff.cause != CAUSE_UNKNOWN)
        return stiff;
    return (Diagnosis){peak.place, most > LEAST_JUMP * least ? CAUSE_JUMP : CAUSE_UNKNOWN,
                       most / least};
}
