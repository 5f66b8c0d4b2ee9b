// The velocities that the user prescribes on the boundary, at the nodes.
#pragma once

#include "boundary/constraints.h"
#include "boundary/null_space.h"

// Collective. Interpolates them into a zero field, and makes it consistent.
Status boundary_velocity_interpolate(const Boundary *boundary, const Constraints *constraints,
                                     Field velocity);

// The largest of any part of the mesh.
typedef struct {
    double share;      // the net flux that was removed, over the inflow
    double of_through; // the same, but only of parts that the formulas carry a flow through
} FluxCorrection;

// Collective. Refuses formulas that carry a net flux into a closed part of the mesh, and removes
// the one that interpolating them left. To that end it scales the velocities across the walls: of
// inflow and outflow, the one that is further from the formulas'. `areas` is consistent, and its
// product with the velocity at a node is the flux that the continuity equation sees leaving there,
// in the solver's units.
Status boundary_velocity_balance(const Boundary *boundary, const Constraints *constraints,
                                 const NullSpace *pressure_modes, Field areas, Field velocity,
                                 FluxCorrection *correction);
