// The exact inverse of Z = B W^-1 B^T on the band: the pressure nodes at a jump in viscosity.
//
// In a thin soft layer, or at any skin between soft and stiff, there are more pressures than soft
// velocities. Z then has modes that alternate in sign across the layer, and are smaller than its
// diagonal by the contrast. Neither a smoother nor a coarse grid sees them. The band is a surface,
// so its factor is cheap.
#pragma once

#include "multigrid/inverse.h"
#include "stokes/stokes.h"

typedef struct {
    int64_t nodes;
    int pieces;   // see schwarz.h; 0 if it could not be factorised
    double bytes; // if every rank had as much as the one that has most
} BandSize;

// Collective. `room` is the memory that all ranks together have for it. The inverse works in place,
// and is zero outside the band. It is NULL if there is no band, or no room.
Inverse *band_create(const Stokes *stokes, Field weight, double room, BandSize *size);
