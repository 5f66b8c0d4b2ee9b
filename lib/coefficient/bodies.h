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

// Collective. `viscosity` is on this rank's mesh_share(), and so is the result. The labels do not
// depend on the number of ranks.
Bodies *bodies_find(const Mesh *mesh, const Viscosity *viscosity);
// Collective. Moves the labels from mesh_share() to any set.
void bodies_move(Bodies *bodies, const Mesh *mesh, MacroSet set);
void bodies_destroy(Bodies *bodies);
DEFINE_OWNED(bodies, Bodies)
