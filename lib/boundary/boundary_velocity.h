// The velocities that the user prescribes on the boundary.
#pragma once

#include "boundary/constraints.h"
#include "boundary/null_space.h"

// Whether any is not no-slip.
bool boundary_velocity_given(const Boundary *boundary);

// Collective. Interpolates them into a zero field, and makes it consistent.
Status boundary_velocity_interpolate(const Boundary *boundary, const Constraints *constraints,
                                     Field velocity);

// Collective. Refuses a net flux into a closed part of the mesh. It integrates the user's functions
// themselves, so the small flux that interpolation causes does not count.
Status boundary_velocity_check_flux(const Boundary *boundary, const NullSpace *pressure_modes,
                                    const Layout *layout);
