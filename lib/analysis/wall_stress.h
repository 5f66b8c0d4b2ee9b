// The normal stress on the boundary, from the reactions of the discrete equations:
//
//     R_i = (A u + B^T p - f)_i = the integral of (sigma n) phi_i over the walls that hold node i
//
// So sigma_nn = n . R_i / n . N_i, where N_i is the same integral of n. Integrated against a smooth
// function, that is of second order, where the elements' own stress is of first. The hydrostatic
// background is in neither p nor f, and its pressure is added exactly. An open wall has the
// traction that it was given.
//
// On an edge, R_i also has the other walls' tractions. There the elements' own viscous stress is
// subtracted first: its shear on walls with a given velocity, and its normal part on all. The rest
// of R_i corrects that normal part. A uniform stress is then exact, at any angle between the walls.
#pragma once

#include "analysis/loading.h"

// Collective. At the nodes of this rank's patches, on which `viscosity` is the finest. The caller
// frees the list.
WallRows wall_stress_compute(const Stokes *stokes, const Loading *loading, const Flow *flow,
                             const ElementValues *viscosity);
