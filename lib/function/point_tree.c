#include "function/point_tree.h"

// Node n has the children 2n and 2n + 1, with the first and the second half of its points.
struct PointTree {
    int count;
    Vec3 *points;
    Bounds *bounds; // of each node; the root is 1
};

static Bounds bounds_of(const Vec3 *points, int count)
{
    Bounds bounds = {{{INFINITY, INFINITY, INFINITY}}, {{-INFINITY, -INFINITY, -INFINITY}}};
    for (int p = 0; p < count; p++)
        for (int a = 0; a < 3; a++) {
            bounds.low.c[a] = MIN(bounds.low.c[a], points[p].c[a]);
            bounds.high.c[a] = MAX(bounds.high.c[a], points[p].c[a]);
        }
    return bounds;
}

// Hoare's selection: no point of the first half then lies beyond one of the second along an axis.
static void split_at_median(Vec3 *points, int count, int axis)
{
    const int middle = count / 2;
    for (int first = 0, last = count - 1; first < last;) {
        const double pivot = points[middle].c[axis];
        int i = first, j = last;
        while (i <= j) {
            while (points[i].c[axis] < pivot)
                i++;
            while (points[j].c[axis] > pivot)
                j--;
            if (i <= j) {
                const Vec3 moved = points[i];
                points[i++] = points[j];
                points[j--] = moved;
            }
        }
        first = j < middle ? i : first;
        last = middle < i ? j : last;
    }
}

static void build(PointTree *tree, size_t node, Vec3 *points, int count)
{
    const Bounds bounds = tree->bounds[node] = bounds_of(points, count);
    if (count <= POINT_TREE_LEAF)
        return;
    const Vec3 sides = vec3_step(bounds.high, -1, bounds.low);
    int longest = 0;
    for (int a = 1; a < 3; a++)
        longest = sides.c[a] > sides.c[longest] ? a : longest;
    split_at_median(points, count, longest);
    build(tree, 2 * node, points, count / 2);
    build(tree, 2 * node + 1, points + count / 2, count - count / 2);
}

PointTree *point_tree_create(const Vec3 *points, int count)
{
    size_t nodes = 2;
    for (int most = count; most > POINT_TREE_LEAF; most -= most / 2)
        nodes *= 2;
    PointTree *tree = NEW(PointTree, 1);
    *tree =
        (PointTree){count, memory_copy(points, (size_t)count, sizeof *points), NEW(Bounds, nodes)};
    build(tree, 1, tree->points, count);
    return tree;
}

void point_tree_destroy(PointTree *tree)
{
    if (tree) {
        memory_free(tree->points);
        memory_free(tree->bounds);
    }
    memory_free(tree);
}

static void descend(const PointTree *tree, size_t node, const Vec3 *points, int count,
                    PointSearch *search)
{
    if (count <= POINT_TREE_LEAF) {
        search->visit(search, points, count);
        return;
    }
    const double gaps[2] = {bounds_squared_gap(&tree->bounds[2 * node], &search->box),
                            bounds_squared_gap(&tree->bounds[2 * node + 1], &search->box)};
    const int counts[2] = {count / 2, count - count / 2};
    for (int turn = 0; turn < 2; turn++) {
        const int half = turn ^ (gaps[1] < gaps[0]);
        if (search->reach >= 0 && gaps[half] <= search->reach * search->reach)
            descend(tree, 2 * node + half, half ? points + counts[0] : points, counts[half],
                    search);
    }
}

void point_tree_search(const PointTree *tree, PointSearch *search)
{
    descend(tree, 1, tree->points, tree->count, search);
}
