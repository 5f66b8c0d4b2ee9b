// A view of a solution: the nodes and elements of every macro, on one level.
#pragma once

#include "formats/stage/solution_file.h"
#include "formats/stage/view.h"

// Collective. `solution` and `viscosity`, the finest, are on mesh_share().
void view_solution(Writer *writer, const Mesh *mesh, const MacroSolution *solution,
                   const ElementValues *viscosity, const SolutionSummary *summary,
                   SolutionView options);
