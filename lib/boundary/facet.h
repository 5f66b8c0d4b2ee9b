// The triangles of one level that lie on the boundary, in this rank's patches.
//
//     for (Facet facet = facet_start(boundary, layout, wanted); facet_next(&facet);) { ... }
#pragma once

#include "boundary/boundary.h"
#include "field/layout.h"

enum { FACET_POINTS = 3 };

typedef bool ConditionFilter(const BoundaryCondition *condition);
// The filter that wants every wall.
bool facet_any(const BoundaryCondition *condition);

typedef struct {
    const BoundaryCondition *condition;
    int macro, side; // of the macro mesh
    int copy[3];
    Vec3 corner[3]; // in the user's units
    Vec3 area;      // the outward normal, as long as the area

    // Where the walk stands:
    const Boundary *boundary;
    const Layout *layout;
    ConditionFilter *wanted;
    int face;        // 4 * patch + face
    int row, column; // row r of a face has 2r + 1 triangles
    Vec3 outwards, straight[3];
} Facet;

Facet facet_start(const Boundary *boundary, const Layout *layout, ConditionFilter *wanted);
bool facet_next(Facet *facet);

// The degree-2 rule has equal weights. This is the basis function of corner v at its point q.
static inline double facet_basis(int v, int q)
{
    return v == q ? 2.0 / 3 : 1.0 / 6;
}

// Interpolates values at the corners to point q.
static inline Vec3 facet_interpolate(const Vec3 values[3], int q)
{
    Vec3 sum = {{0}};
    for (int v = 0; v < 3; v++)
        sum = vec3_step(sum, facet_basis(v, q), values[v]);
    return sum;
}

// Point q, on the true surface.
static inline Vec3 facet_point(const Facet *facet, int q)
{
    return map_point(&facet->layout->domain->patches[facet->face / 4].map,
                     facet_interpolate(facet->straight, q));
}
