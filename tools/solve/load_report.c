#include "tools/solve/load_report.h"

#include "tools/solve/density.h"

// A net force of this share of the load is more than uneven facets explain.
static const double LARGE_RESULTANT = 0.01;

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
    const double turn = intended_tractions_turn(tractions->given);
    if (turn > 0)
        progress_warning(
            "a traction lies within %.2g degrees of its wall's normal, which the mesh gives no "
            "more exactly, so it is taken for a pressure without shear. If a shear was meant, use "
            "--no-background",
            turn * 180 / M_PI);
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
        progress("the background is all of the load wherever that was sampled, so nothing flows. A "
                 "body that is smaller than the elements would need a higher --level");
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
    if (stokes->misses_skin)
        progress_warning(
            "the density has a layer at the wall, at (%g, %g, %g), that is too thin for these "
            "elements, so its weight is missed. Use a higher --level, or a mesh that follows the "
            "layer",
            stokes->skin.c[0], stokes->skin.c[1], stokes->skin.c[2]);
    else if (stokes->rhs_norm == 0)
        report_rest(stokes);
}

void load_report_hydrostatic(const Physics *physics)
{
    const Force *force = &physics->force;
    const bool has_force = force->field[0] || force->field[1] || force->field[2];
    if (!has_force || (physics->vertical && !physics->as_is))
        return;
    progress_warning("most of the load is hydrostatic. The elements cannot balance that exactly: a "
                     "spurious flow may exceed the real one, and slight relief on an interface may "
                     "be missed. %s",
                     physics->as_is ? "Leave out --no-background"
                     : density_given()
                         ? "Gravity neither has one direction nor is radial, so subtract the "
                           "background from the density"
                         : "Give it as --density and --gravity, whose background is split off");
}
