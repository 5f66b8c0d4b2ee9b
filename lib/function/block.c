#include "function/block.h"

#include "base/simd.h"

// Adds `weight` times a lattice point to reference point `index`.
static void accumulate(BlockPoints *points, int index, double weight, LatticePoint p)
{
    points->reference[0][index] += weight * p.i;
    points->reference[1][index] += weight * p.j;
    points->reference[2][index] += weight * p.k;
}

BlockPoints *block_points_create(BlockPointKind kind, int level)
{
    const int per_element = kind == BLOCK_GAUSS_POINTS ? GAUSS_POINTS : 1;
    BlockPoints *points = NEW(BlockPoints, 1);
    points->count = kind == BLOCK_NODES ? lattice_node_count(level)
                                        : per_element * (int)descendant_count(level);
    for (int a = 0; a < 3; a++) {
        points->reference[a] = NEW(double, points->count);
        points->position[a] = NEW(double, points->count);
    }
    points->values = NEW(double, points->count);

    const int n = 1 << level;
    if (kind == BLOCK_NODES) {
        for (LatticePoint p = {0}; p.i <= n; lattice_advance(&p))
            accumulate(points, lattice_index(p), 1.0 / n, p);
        return points;
    }
    SCOPED LatticeElement *elements = lattice_elements(level);
    for (int p = 0; p < points->count; p++)
        for (int v = 0; v < 4; v++) {
            const double gauss = v == p % GAUSS_POINTS ? GAUSS_NEAR : GAUSS_FAR;
            accumulate(points, p, (kind == BLOCK_CENTROIDS ? 0.25 : gauss) / n,
                       elements[p / per_element].node[v]);
        }
    return points;
}

void block_points_destroy(BlockPoints *points)
{
    if (!points)
        return;
    for (int a = 0; a < 3; a++) {
        memory_free(points->reference[a]);
        memory_free(points->position[a]);
    }
    memory_free(points->values);
    memory_free(points);
}

VECTORISED void block_points_place(BlockPoints *points, const Map *map, const Tetrahedron *block,
                                   int region)
{
    const double *i = points->reference[0], *j = points->reference[1], *k = points->reference[2];
    for (int a = 0; a < 3; a++) {
        const double v0 = block->vertex[0].c[a], v1 = block->vertex[1].c[a];
        const double v2 = block->vertex[2].c[a], v3 = block->vertex[3].c[a];
        double *restrict position = points->position[a];
        for (int p = 0; p < points->count; p++)
            position[p] = v0 + i[p] * (v1 - v0) + j[p] * (v2 - v1) + k[p] * (v3 - v2);
    }
    map_points(map, points->count, points->position[0], points->position[1], points->position[2]);
    points->region = region;
}

const double *block_points_evaluate(BlockPoints *points, Function *function)
{
    double *const *at = points->position;
    function->evaluate(function, &(Points){points->count, at[0], at[1], at[2], points->region},
                       points->values);
    return points->values;
}

Vec3 block_points_position(const BlockPoints *points, int index)
{
    double *const *at = points->position;
    return (Vec3){{at[0][index], at[1][index], at[2][index]}};
}
