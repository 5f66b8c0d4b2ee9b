#include "boundary/conflicts.h"

#include "base/parallel.h"
#include "boundary/boundary_velocity.h"
#include "boundary/facet.h"
#include "boundary/flux.h"

// A share of the largest speed. It allows for formulas with four digits, and for rounded meshes.
static const double NEGLIGIBLE = 1e-3;

typedef struct {
    double whole, across; // the largest difference of u, and of u . n
} Difference;

typedef struct {
    double through, speed; // the integrals of |u . n| and |u|, as a condition prescribes them
} WallFlux;

// The tables of pairs have the place count * loser + winner.
typedef struct {
    const Boundary *boundary;
    const Constraints *constraints;
    Difference *differences; // per pair
    double *moved;           // per pair: the integral of the difference of u . n
    WallFlux *fluxes;        // per condition
} Tally;

// The condition that decides the velocity along a unit normal.
static int winner_along(const Constraint *constraint, Vec3 normal)
{
    if (constraint->condition != NO_CONDITION)
        return constraint->condition;
    const Wall *nearest = constraint->walls;
    for (const Wall *wall = nearest; wall < constraint->walls + constraint->count; wall++)
        if (fabs(vec3_dot(wall->normal, normal)) > fabs(vec3_dot(nearest->normal, normal)))
            nearest = wall;
    return nearest->condition;
}

static void add_corner(Tally *tally, const Facet *facet, int corner)
{
    const Boundary *boundary = tally->boundary;
    const Layout *layout = facet->layout;
    const int side = facet->side, loser = boundary->of_side[side], copy = facet->copy[corner];
    const Constraint *constraint = constraints_at(tally->constraints, layout_patch_of(layout, copy),
                                                  lattice_node(layout_node_of(layout, copy)));
    const Vec3 point = facet->corner[corner], normal = boundary_normal(boundary, side, point);
    const Vec3 prescribed = boundary_given(facet->condition, point, normal);
    // A formula need not be finite where it loses.
    Vec3 taken;
    if (!isfinite(vec3_norm(prescribed)) ||
        boundary_velocity_at_node(boundary, constraint, point, &taken) != STATUS_OK)
        return;
    const double area = vec3_norm(facet->area) / 3;
    tally->fluxes[loser].through += area * fabs(vec3_dot(prescribed, normal));
    tally->fluxes[loser].speed += area * vec3_norm(prescribed);

    const Vec3 change = vec3_sub(taken, prescribed);
    const double across = fabs(vec3_dot(change, normal));
    const size_t pair =
        (size_t)boundary->condition_count * loser + winner_along(constraint, normal);
    Difference *largest = &tally->differences[pair];
    largest->whole = fmax(largest->whole,
                          facet->condition->kind == BOUNDARY_VELOCITY ? vec3_norm(change) : across);
    largest->across = fmax(largest->across, across);
    tally->moved[pair] += area * across;
}

Conflicts conflicts_find(const Boundary *boundary, const Constraints *constraints,
                         double largest_speed)
{
    const int count = boundary->condition_count, pairs = count * count;
    SCOPED Difference *differences = NEW(Difference, pairs);
    SCOPED double *moved = NEW(double, pairs);
    SCOPED WallFlux *fluxes = NEW(WallFlux, count);
    Tally tally = {boundary, constraints, differences, moved, fluxes};
    for (Facet f = facet_start(boundary, constraints->layout, boundary_holds); facet_next(&f);)
        for (int corner = 0; corner < 3; corner++)
            add_corner(&tally, &f, corner);
    parallel_reduce(differences, 2 * pairs, MPI_DOUBLE, MPI_MAX);
    parallel_reduce(moved, pairs, MPI_DOUBLE, MPI_SUM);
    parallel_reduce(fluxes, 2 * count, MPI_DOUBLE, MPI_SUM);

    Conflicts conflicts = {0};
    const double least = NEGLIGIBLE * largest_speed;
    for (int pair = 0; pair < pairs; pair++) {
        if (differences[pair].whole <= least)
            continue;
        const int winner = pair % count, loser = pair / count;
        const double through = fluxes[winner].through + fluxes[loser].through;
        const bool flows = through > CURVED_CROSSING * (fluxes[winner].speed + fluxes[loser].speed);
        LIST_PUSH(conflicts,
                  (Conflict){winner, loser, differences[pair].whole,
                             differences[pair].across > least, flows ? moved[pair] / through : 0});
    }
    return conflicts;
}
