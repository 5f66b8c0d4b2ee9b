#include "field/macro_solution.h"

#include "base/parallel.h"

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
    memory_free(solution->mass);
    sides_destroy(solution->boundary);
    memory_free(solution->walls);
    memory_free(solution);
}

static int sides_below_rank(const Sides *boundary, int rank)
{
    return sides_before(boundary, 4 * (int)parallel_share_start(boundary->mesh->macro_count, rank));
}

void macro_solution_add_walls(MacroSolution *solution, const Mesh *mesh)
{
    const Sides *boundary = solution->boundary = sides_create(mesh, WHOLE_BOUNDARY);
    solution->first_side = sides_below_rank(boundary, parallel_rank());
    solution->side_count = sides_below_rank(boundary, parallel_rank() + 1) - solution->first_side;
    solution->walls =
        NEW(WallNode, (int64_t)solution->side_count * face_node_count(solution->level));
}

WallNode *macro_solution_wall(const MacroSolution *solution, int side)
{
    const int64_t slot = sides_before(solution->boundary, side) - solution->first_side;
    return slot >= 0 && slot < solution->side_count
               ? solution->walls + slot * face_node_count(solution->level)
               : NULL;
}
