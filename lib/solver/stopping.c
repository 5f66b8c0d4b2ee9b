#include "solver/stopping.h"

#include "base/timer.h"

// Viscous forces below this share of b take its place.
static const double LEAST_SHARE = 0.1;
// No residual below this share of b is asked for: a load that is purely hydrostatic leaves no rest.
static const double LEAST_RESIDUAL = 1e-12;
// Viscous forces below this share of b are not told from that residual.
static const double AT_REST = 1e-9;

static bool walls_move(const Stokes *stokes)
{
    return stokes->lift.array.data && array_norm(stokes->lift.array) > 0;
}

double stopping_reference(Stopping *stopping, Array x, Array work)
{
    TIMED("Stokes operator");
    const Stokes *stokes = stopping->stokes;
    const double whole = stokes->rhs_norm, viscous = stokes_viscous_forces(stokes, x, work);
    stopping->is_hydrostatic = viscous < LEAST_SHARE * whole && !walls_move(stokes);
    stopping->is_at_rest = stopping->is_hydrostatic && viscous < AT_REST * whole;
    if (!(viscous < LEAST_SHARE * whole))
        return whole;
    return fmin(whole, fmax(viscous, LEAST_RESIDUAL / stopping->tolerance * whole));
}

// It overwrites the field.
static double nodal_rms(Field consistent)
{
    field_keep_owners(consistent);
    return array_norm(consistent.array) / sqrt((double)consistent.layout->global_node_count);
}

// Forces that are left over cause an error of at most A^-1 times them. A divergence causes one of
// about its size over the least wave number, which is pi in the solver's units.
double stopping_velocity_error(const Stopping *stopping, const Preconditioner *preconditioner,
                               Array x, Array residual, Array direction)
{
    TIMED("Stokes operator");
    const Stokes *stokes = stopping->stokes;
    if (stopping->is_at_rest)
        return 0;
    const double divergence = sqrt((double)stokes->pressure->global_node_count) *
                              array_norm(stokes_pressure(stokes, residual).array);

    const double size = array_norm(residual);
    array_assign(direction, 1 / size, residual);
    const Array error = {residual.data, residual.length, direction.precision};
    array_zero(error);
    preconditioner_apply_velocity(preconditioner, direction, error);
    const double by_forces = size * nodal_rms(stokes_velocity(stokes, error));

    array_assign(residual, 1, x);
    stokes_remove_rigid_modes(stokes, stokes_velocity(stokes, residual));
    return (by_forces + divergence / M_PI) / nodal_rms(stokes_velocity(stokes, residual));
}
