// How the rigid motion of each stiff body fades out around it.
//
// A motion that ended at the body's skin would have an energy that grows like 1/h. So it is
// multiplied by
//
//     phi = o / (d + o),
//
// where d is the distance to the body, and o that to the nearest other body or wall, but at most
// the body's reach less d. Across a gap phi falls linearly from one side to the other, as the flow
// in a film does.
#pragma once

#include "field/field.h"

// At most so many bodies move any one node.
enum { MOST_MOVERS = 2 };

typedef struct {
    int body; // from 1, or 0 in the slots that are unused
    float phi;
} Mover;

typedef Mover Movers[MOST_MOVERS];

// Collective. `bodies` is from body_nodes_assign(), and `reach` has a length for each body, in the
// solver's units. Returns an entry for each copy, which the caller frees.
Movers *fading_movers(Field bodies, const double *reach, int body_count);
