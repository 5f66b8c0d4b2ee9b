// Where two walls prescribe different velocities for the nodes of their common edge.
//
// A node takes one value, by the rule in constraints.h. So within one element of the edge, the wall
// that loses does not have the velocity that it prescribes.
#pragma once

#include "boundary/constraints.h"

typedef struct {
    int winner, loser; // in the boundary's conditions
    double difference; // the largest, in the components that the loser holds
    bool crosses;      // whether that changes the loser's u . n
    double flux_share; // the flux that this moves, over the flux through both walls; 0 without one
} Conflict;

// May be SCOPED.
typedef LIST(Conflict) Conflicts;

// Collective. Leaves out differences that are negligible beside the `largest_speed` of all walls.
Conflicts conflicts_find(const Boundary *boundary, const Constraints *constraints,
                         double largest_speed);
