// Which stiff body each velocity node moves with.
#pragma once

#include "stokes/stokes.h"

enum { BODY_OF_WALLS = -1 };

// Collective. A consistent field of body numbers, with 0 for none. A node that touches several
// bodies goes to the one with the larger sum of viscosities around it. Fixed nodes, and bodies
// that stick to a wall, get BODY_OF_WALLS.
Field body_nodes_assign(const Constraints *constraints, const ElementValues *labels,
                        const ElementValues *viscosity, int body_count);
// Collective. A quick test for the common case that all bodies stick to the walls.
bool body_nodes_all_anchored(const Constraints *constraints, const ElementValues *labels,
                             int body_count);
