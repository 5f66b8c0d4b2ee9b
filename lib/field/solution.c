#include "field/solution.h"

#include "base/parallel.h"

Solution *solution_create(const Shards *shards, int level)
{
    const int64_t count = shards->count;
    const Solution solution = {
        shards, level, NEW(Vec3, lattice_node_count(level - shards->depth) * count),
        .pressure = NEW(double, lattice_node_count(level - 1 - shards->depth) * count)};
    return memory_copy(&solution, 1, sizeof solution);
}

void solution_destroy(Solution *solution)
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

void solution_add_walls(Solution *solution)
{
    const Sides *boundary = solution->boundary =
        sides_create(solution->shards->mesh, WHOLE_BOUNDARY);
    solution->first_side = sides_below_rank(boundary, parallel_rank());
    solution->side_count = sides_below_rank(boundary, parallel_rank() + 1) - solution->first_side;
    solution->walls =
        NEW(WallNode, (int64_t)solution->side_count * face_node_count(solution->level));
}

WallNode *solution_wall(const Solution *solution, int side)
{
    const int64_t slot = sides_before(solution->boundary, side) - solution->first_side;
    return slot >= 0 && slot < solution->side_count
               ? solution->walls + slot * face_node_count(solution->level)
               : NULL;
}
