// Stiff bodies: groups of finest elements, connected through faces, that are much stiffer than
// their surroundings. Their rigid motions are what a coarse grid cannot represent.
//
// No threshold is global. Viscosities are put in classes of a factor 4. Lowering a water level
// class by class, islands appear, grow and merge. An island is a body if it stands three classes
// high when it first meets another such island, the boundary, or the bottom class.
#pragma once

#include "coefficient/viscosity.h"

// If there would be more, only those that stand out most are kept.
enum { MAX_BODIES = 20000 };

typedef struct {
    int count;             // in the whole mesh
    ElementValues *labels; // per finest element: 1 to count, or 0 outside every body
} Bodies;

// Collective. The result is on the viscosity's finest shards. If those are dealt in order, the
// labels do not depend on their depth or on the number of ranks.
Status bodies_find(const Viscosity *viscosity, Bodies **bodies);
// With the label 0 on the elements of `like`.
Bodies *bodies_none(const ElementValues *like);
void bodies_destroy(Bodies *bodies);
DEFINE_OWNED(bodies, Bodies)
