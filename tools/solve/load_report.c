#include "tools/solve/load_report.h"

#include "tools/solve/density.h"

// A net force of this share of the load is more than uneven facets explain.
static const double LARGE_RESULTANT = 0.01;
// In radians. A shear of this share of a pressure might have been meant.
static const double LARGE_TILT = 1e-3;

static void warn_of_collapse(const Physics *physics, const Stokes *stokes)
{
    const int side = traction_find_unsupported(stokes->tractions, physics->vertical);
    if (side < 0)
        return;
    const Vec3 at = boundary_centre(physics->boundary, side);
    progress_warning("the open boundary at (%g, %g, %g) bears none of the hydrostatic pressure "
                     "there, %.3g, so the material collapses through it. For a wall that more of "
                     "the same material lies behind, write lithostatic in place of open",
                     at.c[0], at.c[1], at.c[2],
                     background_on_wall(stokes->background, side, at).overburden);
}

static void report_wall_loads(const Stokes *stokes)
{
    const Tractions *tractions = stokes->tractions;
    double tilt = 0;
    for (int c = 0; c < stokes->boundary->condition_count; c++)
        tilt = fmax(tilt, tractions->pressure_tilt[c]);
    if (tilt > 0)
        (tilt > LARGE_TILT ? progress_warning : progress)(
            "a traction lies within %.2g degrees of its wall's normal, which the mesh gives no "
            "more exactly, so it is taken for a pressure without shear",
            tilt * 180 / M_PI);
    for (int part = 0; part < background_part_count(stokes->background); part++)
        if (tractions->support[part] != 0)
            progress("the model floats: the pressure on its lithostatic walls is changed by %.3g, "
                     "so that they bear its whole weight",
                     tractions->support[part]);
    if (stokes->resultant > LARGE_RESULTANT)
        progress_warning("beside its hydrostatic part, the load has a net force or torque of %.0f "
                         "%% of itself, which no wall holds. That was taken out; to keep it, hold "
                         "the model with a no-slip or free-slip wall",
                         100 * stokes->resultant);
}

static void report_rest(const Stokes *stokes)
{
    if (!background_is_whole(stokes->background))
        progress_warning("the density varies laterally, but only in features that these elements "
                         "miss, so the solve finds no flow; use a higher --level");
    else if (background_vertical(stokes->background) || stokes->tractions->ambient_force > 0)
        progress("the background is all of the load, so nothing flows");
    else
        progress_warning("nothing drives the flow; give --force, a density, a traction or a "
                         "boundary velocity");
}

void load_report(const Physics *physics, const Stokes *stokes, Report *report)
{
    const bool layered = background_vertical(stokes->background) != NULL;
    report_bool(report, "background", layered);
    if (layered)
        progress("the load has a hydrostatic background, which goes straight into the pressure");
    warn_of_collapse(physics, stokes);
    report_wall_loads(stokes);
    walls_report(&physics->walls, stokes, report);
    if (stokes->rhs_norm == 0)
        report_rest(stokes);
}

void load_report_hydrostatic(const Physics *physics)
{
    if (!density_given() || (physics->vertical && !physics->as_is))
        return;
    progress_warning("most of the load is hydrostatic. %s, the elements cannot balance it exactly, "
                     "and the spurious flow may exceed the real one; subtract the background from "
                     "the density",
                     physics->vertical
                         ? "With --no-background"
                         : "Under gravity that neither has one direction nor is radial");
}
