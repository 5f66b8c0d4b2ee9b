// A k-d tree over points, which finds those near a box.
#pragma once

#include "function/function.h"

// So many points share a leaf. A tree of no more keeps them in their order.
enum { POINT_TREE_LEAF = 32 };

typedef struct PointTree PointTree;

// Copies the points.
PointTree *point_tree_create(const Vec3 *points, int count);
void point_tree_destroy(PointTree *tree);

// A caller puts this first in its own struct.
typedef struct PointSearch PointSearch;
struct PointSearch {
    Bounds box;
    double reach; // `visit` may lower it, and ends the search by making it negative
    void (*visit)(PointSearch *self, const Vec3 *points, int count);
};

// Visits each leaf that may hold a point within reach of the box, the nearer ones first.
void point_tree_search(const PointTree *tree, PointSearch *search);

// The square of the least distance between two boxes.
static inline double bounds_squared_gap(const Bounds *one, const Bounds *other)
{
    double sum = 0;
    for (int a = 0; a < 3; a++) {
        const double gap = MAX(one->low.c[a] - other->high.c[a], other->low.c[a] - one->high.c[a]);
        sum += gap > 0 ? gap * gap : 0;
    }
    return sum;
}
