// A solution laid out by macros, in the user's units. Unlike the solver's fields it does not depend
// on the partition, so this is what files hold. Nodes that macros share are repeated.
#pragma once

#include "mesh/sides.h"

// At a node of a boundary face, with the outward normal n.
typedef struct {
    double stress;      // n . sigma n, with the whole pressure
    double hydrostatic; // the pressure of the background, which is part of that
    double gravity;     // g . n, or 0 if the force is no weight
} WallNode;

// On a set of macros.
typedef struct {
    int level;        // of the velocity; the pressure lives one level below
    Vec3 *velocity;   // [slot][lattice node]
    double *pressure; // [slot][lattice node]

    // Optional, and only on mesh_share():
    double *mass;               // [slot][lattice node]: the macro's part of Loading.mass
    Sides *boundary;            // all of it
    int first_side, side_count; // the share's part of that
    WallNode *walls;            // [side of the share][face node]
} MacroSolution;

MacroSolution *macro_solution_create(int level, int slot_count);
void macro_solution_destroy(MacroSolution *solution);
DEFINE_OWNED(macro_solution, MacroSolution)

// Makes room for the walls.
void macro_solution_add_walls(MacroSolution *solution, const Mesh *mesh);
// The nodes of a side, or NULL if another rank has them.
WallNode *macro_solution_wall(const MacroSolution *solution, int side);
