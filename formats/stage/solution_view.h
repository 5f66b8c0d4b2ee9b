// A view of a solution: the nodes and elements of every macro, on one level.
#pragma once

#include "formats/stage/node_rows.h"
#include "formats/stage/solution_file.h"

// Collective. `nodes` are the solution's, and `viscosity` is the finest, on its shards. Unless
// it is NULL, `viscosity_table` is the path of a table in the file that has the cells' viscosities.
void view_solution(Writer *writer, const Solution *solution, const NodeRows *nodes,
                   const ElementValues *viscosity, const char *viscosity_table,
                   const SolutionSummary *summary, SolutionView options);
