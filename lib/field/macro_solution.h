// A solution laid out by macros, in the user's units. Unlike the solver's fields it does not depend
// on the partition, so this is what files hold. Nodes that macros share are repeated.
#pragma once

#include "mesh/mesh.h"

// On a set of macros.
typedef struct {
    int level;        // of the velocity; the pressure lives one level below
    Vec3 *velocity;   // [slot][lattice node]
    double *pressure; // [slot][lattice node]
} MacroSolution;

MacroSolution *macro_solution_create(int level, int slot_count);
void macro_solution_destroy(MacroSolution *solution);
DEFINE_OWNED(macro_solution, MacroSolution)
