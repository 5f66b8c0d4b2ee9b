// The normal stress on the boundary, from the reactions of the discrete equations:
//
//     R_i = (A u + B^T p - f)_i = the integral of (sigma n) phi_i over the walls that hold node i
//
// So sigma_nn = n . R_i / n . N_i, where N_i is the same integral of n. Integrated against a smooth
// function, that is of second order, where the elements' own stress is of first. The hydrostatic
// background is in neither p nor f, and its pressure is added exactly. An open wall has the
// traction that it was given.
#pragma once

#include "analysis/loading.h"

// Collective. At the nodes of this rank's patches. The caller frees the list.
WallRows wall_stress_compute(const Stokes *stokes, const Loading *loading, const Flow *flow);
