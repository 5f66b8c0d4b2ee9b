// The flux that the user's boundary velocities carry, integrated from the formulas themselves.
//
// An incompressible flow in a closed part of the mesh needs the integral of u . n to vanish. The
// nodes cannot judge that: they misplace a step by up to an element, which may be much of the flux.
#pragma once

#include "boundary/null_space.h"

// A table of velocities along a curved wall crosses it between its rows. A flux of up to this share
// of the integral of |u| is put down to that, and is no flow through the wall.
static const double CURVED_CROSSING = 1e-2;

// Collective. Refuses a net flux into or out of a part that has a pressure mode. Gives each such
// part's inflow, in the user's units; it is zero if the velocities only run along the walls. The
// search for steps starts from the spacing of the nodes on `level`.
Status flux_check(const Boundary *boundary, const NullSpace *pressure_modes, int level,
                  double inflow[MAX_MESH_PARTS]);
