// The boundary conditions as the user writes them: NAME=KIND.
#pragma once

#include "stokes/stokes.h"
#include "tools/common/tool.h"

typedef struct {
    LIST(BoundaryCondition) conditions;
    LIST(char *) names; // of each condition's boundary
} Walls;

// Parses the values of --bc, before any input is read.
Status walls_parse(TextList texts, Walls *walls);
// Ties them to a mesh. The boundary borrows their functions.
Status walls_bind(Walls *walls, const Mesh *mesh, Boundary **boundary);
// Collective. Tells where the discrete problem departs from the prescribed velocities.
void walls_report(const Walls *walls, const Stokes *stokes, Report *report);
void walls_release(Walls *walls);
