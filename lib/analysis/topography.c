#include "analysis/topography.h"

#include "base/parallel.h"

// A wall is upright where gravity crosses it with less than this share of its most on any wall.
static const double UPRIGHT = 1e-3;

// The largest values on a wall.
enum { OUTWARDS, INWARDS, STRESS, DYNAMIC_STRESS, EXTREMES };

typedef struct {
    double area, force;
} SideSum;

static double strongest_gravity(const Solution *solution)
{
    double most = 0;
    for (int64_t n = 0; n < (int64_t)solution->side_count * face_node_count(solution->level); n++)
        most = fmax(most, fabs(solution->walls[n].gravity));
    return parallel_max(most);
}

static SideSum survey_side(const Solution *solution, int side, double largest[EXTREMES])
{
    SideSum sum = {0};
    const WallNode *wall = solution_wall(solution, side);
    if (!wall)
        return sum;
    SCOPED NodeArea *nodes = side_areas(solution->boundary->mesh, side, solution->level);
    for (int n = 0; n < face_node_count(solution->level); n++) {
        const double dynamic = wall[n].stress + wall[n].hydrostatic;
        const double values[EXTREMES] = {wall[n].gravity, -wall[n].gravity, fabs(wall[n].stress),
                                         fabs(dynamic)};
        for (int e = 0; e < EXTREMES; e++)
            largest[e] = fmax(largest[e], values[e]);
        sum.area += nodes[n].area;
        sum.force += nodes[n].area * dynamic;
    }
    return sum;
}

Status topography_find(const Solution *solution, const Sides *sides, const char *name,
                       const double jumps[2], Topography *topography)
{
    const double strongest = strongest_gravity(solution);
    REQUIRE(strongest > 0, "topography needs gravity, and the solve had none; give agca-solve the "
                           "load as a density, with --gravity");

    // The sides are added in order, so that the ranks do not change the rounding.
    SCOPED SideSum *sums = NEW(SideSum, sides->count);
    double largest[EXTREMES] = {-INFINITY, -INFINITY, 0, 0};
    for (int s = 0; s < sides->count; s++)
        sums[s] = survey_side(solution, sides->sides[s], largest);
    parallel_reduce(sums, 2 * sides->count, MPI_DOUBLE, MPI_SUM);
    parallel_reduce(largest, EXTREMES, MPI_DOUBLE, MPI_MAX);
    SideSum all = {0};
    for (int s = 0; s < sides->count; s++)
        all = (SideSum){all.area + sums[s].area, all.force + sums[s].force};

    const int which = largest[OUTWARDS] < 0 ? TOP : BOTTOM;
    *topography = (Topography){sides,
                               which,
                               jumps[which],
                               all.area,
                               all.force / all.area,
                               -fmin(largest[OUTWARDS], largest[INWARDS]),
                               fmax(largest[OUTWARDS], largest[INWARDS]),
                               largest[STRESS] == 0 || largest[DYNAMIC_STRESS] == 0};
    REQUIRE(topography->least_gravity > UPRIGHT * strongest,
            "the boundary '%s' has no topography: under the solve's gravity it is neither an upper "
            "nor a lower wall throughout",
            name);
    REQUIRE(isfinite(topography->mean), "the stress on the boundary '%s' is not finite", name);
    return STATUS_OK;
}
