// The velocities that the user prescribes on the boundary, at the nodes.
#pragma once

#include "boundary/constraints.h"
#include "boundary/null_space.h"

// The velocity at a node with this constraint, without a free part. It must be finite.
Status boundary_velocity_at_node(const Boundary *boundary, const Constraint *constraint, Vec3 point,
                                 Vec3 *velocity);
// Collective. Interpolates them into a zero field, and makes it consistent.
Status boundary_velocity_interpolate(const Boundary *boundary, const Constraints *constraints,
                                     Field velocity);
// Collective. The largest speed at a node of such a field.
double boundary_velocity_largest(Field velocity);

// The largest of any part of the mesh.
typedef struct {
    double of_inflow; // the net flux that was removed, over the formulas' inflow if they have one
    double speed_change, largest_speed; // at any node; the latter before the correction
} FluxCorrection;

// Collective. Refuses formulas that carry a net flux into a closed part of the mesh, and removes
// the one that interpolating them left. To that end it scales the velocities across the walls: of
// inflow and outflow, the one that is further from the formulas'. `areas` is consistent, and its
// product with the velocity at a node is the flux that the continuity equation sees leaving there,
// in the solver's units.
Status boundary_velocity_balance(const Boundary *boundary, const Constraints *constraints,
                                 const NullSpace *pressure_modes, Field areas, Field velocity,
                                 FluxCorrection *correction);
