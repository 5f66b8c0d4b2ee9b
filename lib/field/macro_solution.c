#include "field/macro_solution.h"

#include "mesh/lattice.h"

MacroSolution *macro_solution_create(int level, int slot_count)
{
    MacroSolution *solution = NEW(MacroSolution, 1);
    solution->level = level;
    solution->velocity = NEW(Vec3, (int64_t)slot_count * lattice_node_count(level));
    solution->pressure = NEW(double, (int64_t)slot_count *lattice_node_count(level - 1));
    return solution;
}

void macro_solution_destroy(MacroSolution *solution)
{
    if (!solution)
        return;
    memory_free(solution->velocity);
    memory_free(solution->pressure);
    memory_free(solution);
}
