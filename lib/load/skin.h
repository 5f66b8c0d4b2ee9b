// A check for a layer at a wall, such as a crust, that is too thin for the quadrature points.
#pragma once

#include "background/background.h"
#include "boundary/boundary.h"
#include "field/layout.h"

// Collective. Whether f' is far larger just inside the walls than `largest_seen`, its largest size
// in the quadrature. If so, `place` is set to where it is largest.
bool skin_is_missed(const Boundary *boundary, const Layout *layout, const Force *force,
                    const Background *background, double largest_seen, Vec3 *place);
