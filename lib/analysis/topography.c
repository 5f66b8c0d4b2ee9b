#include "analysis/topography.h"

#include "base/parallel.h"

// A side is upright where gravity crosses it with less than this share of its most on any side.
static const double LEAST_GRAVITY = 1e-3;

// Over the nodes of a side. All are doubles, so that MPI can add the ranks' surveys.
typedef struct {
    double area, force, gravity; // the integrals of 1, of s and of |g . n|
    double outwards, inwards;    // the largest g . n and -g . n
    double stress, dynamic;      // the largest |sigma_nn| and |s|
} Survey;

// Zero for a side of another rank.
static Survey survey_side(const Solution *solution, int side)
{
    const WallNode *wall = solution_wall(solution, side);
    if (!wall)
        return (Survey){0};
    Survey sum = {.outwards = -INFINITY, .inwards = -INFINITY};
    SCOPED NodeArea *nodes = side_areas(solution->boundary->mesh, side, solution->level);
    for (int n = 0; n < face_node_count(solution->level); n++) {
        const double dynamic = wall[n].stress + wall[n].hydrostatic;
        sum.area += nodes[n].area;
        sum.force += nodes[n].area * dynamic;
        sum.gravity += nodes[n].area * fabs(wall[n].gravity);
        sum.outwards = fmax(sum.outwards, wall[n].gravity);
        sum.inwards = fmax(sum.inwards, -wall[n].gravity);
        sum.stress = fmax(sum.stress, fabs(wall[n].stress));
        sum.dynamic = fmax(sum.dynamic, fabs(dynamic));
    }
    return sum;
}

static SideTopography describe(const Survey *survey, double strongest_gravity)
{
    const double least = -fmin(survey->outwards, survey->inwards);
    const int which = survey->outwards < 0 ? TOP : BOTTOM;
    return (SideTopography){least > LEAST_GRAVITY * strongest_gravity ? which : UPRIGHT,
                            survey->area, .least_gravity = least,
                            .most_gravity = fmax(survey->outwards, survey->inwards),
                            .is_open = survey->stress == 0 || survey->dynamic == 0};
}

// The sides are added in order, so that the ranks do not change the rounding.
static void find_means(const Survey *surveys, Topography *topography)
{
    const int count = topography->boundary->count;
    SCOPED WallSide *sides = NEW(WallSide, count);
    for (int s = 0; s < count; s++)
        sides[s] = (WallSide){topography->sides[s].which, surveys[s].area, surveys[s].gravity};
    SCOPED int *wall = whole_walls_find(topography->boundary, sides);
    SCOPED double *area = NEW(double, count), *force = NEW(double, count);
    for (int s = 0; s < count; s++) {
        area[wall[s]] += surveys[s].area;
        force[wall[s]] += surveys[s].force;
    }
    for (int s = 0; s < count; s++)
        topography->sides[s].mean = force[wall[s]] / area[wall[s]];
}

Status topography_create(const Solution *solution, const double jumps[2], Topography **result)
{
    const Sides *boundary = solution->boundary;
    SCOPED Survey *surveys = NEW(Survey, boundary->count);
    for (int s = 0; s < boundary->count; s++)
        surveys[s] = survey_side(solution, boundary->sides[s]);
    parallel_reduce(surveys, boundary->count * (int)(sizeof(Survey) / sizeof(double)), MPI_DOUBLE,
                    MPI_SUM);
    double strongest = 0;
    for (int s = 0; s < boundary->count; s++)
        strongest = fmax(strongest, fmax(surveys[s].outwards, surveys[s].inwards));
    REQUIRE(strongest > 0, "topography needs gravity, and the solve had none; give agca-solve the "
                           "load as a density, with --gravity");

    Topography *topography = *result = NEW(Topography, 1);
    *topography =
        (Topography){boundary, {jumps[TOP], jumps[BOTTOM]}, NEW(SideTopography, boundary->count)};
    for (int s = 0; s < boundary->count; s++)
        topography->sides[s] = describe(&surveys[s], strongest);
    find_means(surveys, topography);
    return STATUS_OK;
}

void topography_destroy(Topography *topography)
{
    if (topography)
        memory_free(topography->sides);
    memory_free(topography);
}

Status topography_check(const Topography *topography, const Sides *sides, const char *name)
{
    for (int s = 0; s < sides->count; s++) {
        const SideTopography *side = topography_of(topography, sides->sides[s]);
        REQUIRE(side->which != UPRIGHT,
                "the boundary '%s' has no topography: under the solve's gravity, some of it is "
                "neither an upper nor a lower wall",
                name);
        REQUIRE(isfinite(side->mean), "the stress on the wall of the boundary '%s' is not finite",
                name);
    }
    return STATUS_OK;
}
