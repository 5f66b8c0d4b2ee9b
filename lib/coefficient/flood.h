// Which pieces form bodies, by the rule of bodies.h. Ranks speak only to those whose pieces touch
// theirs.
#pragma once

#include "coefficient/pieces.h"

// Collective. Lowers the water from the class `top` to `bottom`. Sets the body of each of this
// rank's pieces, from 1 on or 0 for none, and returns the number of bodies.
int64_t flood_label(const Pieces *pieces, int bottom, int top, int least_height, double *labels);
