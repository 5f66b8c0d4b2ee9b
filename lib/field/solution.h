// A solution laid out shard by shard, in the user's units: the form between the solver's fields and
// the files. Nodes that shards share are repeated.
#pragma once

#include "geometry/sides.h"
#include "partition/shards.h"

// At a node of a boundary face, with the outward normal n.
typedef struct {
    double stress;      // n . sigma n, with the whole pressure
    double hydrostatic; // the pressure of the background, which is part of that
    double gravity;     // g . n, or 0 if the force is no weight
} WallNode;

// The same with its place among the nodes of all sides of the boundary.
typedef struct {
    int64_t row;
    WallNode values;
} WallRow;

typedef LIST(WallRow) WallRows;

typedef struct {
    const Shards *shards; // borrowed
    int level;            // of the velocity, from the macros; the pressure lives one level below
    Vec3 *velocity;       // [slot][lattice node]
    double *pressure;     // [slot][lattice node]
    double *mass;         // optional, [slot][lattice node]: the shard's share of Loading.mass

    // Optional, and only on macros that are dealt in order:
    Sides *boundary;            // all of it
    int first_side, side_count; // those of this rank's macros
    WallNode *walls;            // [side of this rank][face node]
} Solution;

Solution *solution_create(const Shards *shards, int level);
void solution_destroy(Solution *solution);
DEFINE_OWNED(solution, Solution)

// At a node of the velocity, which is one of the pressure or the midpoint between two.
static inline double solution_pressure(const Solution *solution, int slot, LatticePoint p)
{
    const int level = solution->level - 1 - solution->shards->depth;
    const double *pressure = solution->pressure + (int64_t)slot * lattice_node_count(level);
    const LatticePoint below = lattice_point(p.i / 2, p.j / 2, p.k / 2);
    const LatticePoint above = lattice_point(p.i - below.i, p.j - below.j, p.k - below.k);
    return 0.5 * (pressure[lattice_index(below)] + pressure[lattice_index(above)]);
}

// Makes room for the walls.
void solution_add_walls(Solution *solution);
// The nodes of a side, or NULL if another rank has them.
WallNode *solution_wall(const Solution *solution, int side);
