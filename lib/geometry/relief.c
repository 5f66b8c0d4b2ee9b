// A point's foot is its projection along the vertical: (x, y, 1) over a plane, and its direction
// over a sphere. Either way, the points under a triangle are those whose foot is a combination of
// its vertices' feet with positive weights. A tree of boxes around the feet finds that triangle.
#include "geometry/relief.h"

#include "base/memory.h"

#include <stdlib.h>

// A foot with a weight above -EDGE is under a triangle, and one with all above EDGE under no other.
static const double EDGE = 1e-9;

typedef struct {
    Vec3 low, high;
} Box;

typedef struct {
    Vec3 foot[3];
    double elevation[3];
    Box box;     // around this facet
    Box subtree; // around all facets of the range that this one is the middle of
} Facet;

struct Relief {
    bool spherical;
    int count;
    Facet *facets;       // each range is halved by its middle facet
    const Facet *latest; // above the point before, or NULL
};

// The best facet so far.
typedef struct {
    const Facet *facet;
    double distance, elevation;
} Match;

static Vec3 foot_of(const Relief *relief, Vec3 point)
{
    if (relief->spherical)
        return vec3_norm(point) > 0 ? vec3_unit(point) : (Vec3){{0, 0, 1}};
    return (Vec3){{point.c[0], point.c[1], 1}};
}

static Box box_union(Box a, Box b)
{
    for (int c = 0; c < 3; c++) {
        a.low.c[c] = MIN(a.low.c[c], b.low.c[c]);
        a.high.c[c] = MAX(a.high.c[c], b.high.c[c]);
    }
    return a;
}

static double box_distance(const Box *box, Vec3 foot)
{
    Vec3 gap;
    for (int c = 0; c < 3; c++)
        gap.c[c] = MAX(0, MAX(box->low.c[c] - foot.c[c], foot.c[c] - box->high.c[c]));
    return vec3_norm(gap);
}

static Facet facet_of(const Relief *relief, const Triangle *triangle)
{
    Facet facet = {0};
    for (int v = 0; v < 3; v++) {
        const Vec3 vertex = triangle->vertex[v];
        facet.foot[v] = foot_of(relief, vertex);
        facet.elevation[v] = relief->spherical ? vec3_norm(vertex) : vertex.c[2];
        const Box corner = {facet.foot[v], facet.foot[v]};
        facet.box = v == 0 ? corner : box_union(facet.box, corner);
    }
    // On the sphere, the facet bulges over the plane of its corners.
    const Vec3 *foot = facet.foot;
    const Vec3 normal = vec3_cross(vec3_sub(foot[1], foot[0]), vec3_sub(foot[2], foot[0]));
    const double bulge = 1 - fabs(vec3_dot(vec3_unit(normal), foot[0]));
    const double margin = bulge + EDGE * vec3_norm(vec3_sub(facet.box.high, facet.box.low));
    for (int c = 0; c < 3; c++) {
        facet.box.low.c[c] -= margin;
        facet.box.high.c[c] += margin;
    }
    return facet;
}

static int compare_along(const void *first, const void *second, void *axis)
{
    const Box *a = &((const Facet *)first)->box, *b = &((const Facet *)second)->box;
    const int c = *(int *)axis;
    const double difference = (a->low.c[c] + a->high.c[c]) - (b->low.c[c] + b->high.c[c]);
    return (difference > 0) - (difference < 0);
}

static void build_tree(Facet *facets, int count)
{
    if (count == 0)
        return;
    Box all = facets[0].box;
    for (int f = 1; f < count; f++)
        all = box_union(all, facets[f].box);
    const Vec3 size = vec3_sub(all.high, all.low);
    int longest = size.c[1] > size.c[0];
    longest = size.c[2] > size.c[longest] ? 2 : longest;
    qsort_r(facets, (size_t)count, sizeof *facets, compare_along, &longest);
    facets[count / 2].subtree = all;
    build_tree(facets, count / 2);
    build_tree(facets + count / 2 + 1, (count - 1) / 2);
}

Relief *relief_create(const Triangle *triangles, int count, bool spherical)
{
    Relief *relief = NEW(Relief, 1);
    *relief = (Relief){.spherical = spherical, .count = count, .facets = NEW(Facet, count)};
    for (int t = 0; t < count; t++)
        relief->facets[t] = facet_of(relief, &triangles[t]);
    build_tree(relief->facets, count);
    return relief;
}

void relief_destroy(Relief *relief)
{
    if (relief)
        memory_free(relief->facets);
    memory_free(relief);
}

// Whether all the weights of a foot are above `least`. If so, it sets the elevation there.
static bool lies_under(const Facet *facet, Vec3 foot, double least, double *elevation)
{
    if (box_distance(&facet->box, foot) > 0) // as on the far side of a sphere
        return false;
    // Taking differences first keeps the digits of a small facet far from the origin.
    const Vec3 *corner = facet->foot;
    const Vec3 a = vec3_sub(corner[0], foot), b = vec3_sub(corner[1], foot);
    const Vec3 c = vec3_sub(corner[2], foot);
    double weight[3] = {vec3_dot(foot, vec3_cross(b, c)), vec3_dot(foot, vec3_cross(c, a)),
                        vec3_dot(foot, vec3_cross(a, b))};
    const double sum = weight[0] + weight[1] + weight[2];
    for (int v = 0; v < 3; v++)
        if (!((weight[v] /= sum) > least))
            return false;
    const double *height = facet->elevation;
    *elevation =
        height[0] + weight[1] * (height[1] - height[0]) + weight[2] * (height[2] - height[0]);
    return true;
}

static Match match_facet(const Facet *facet, Vec3 foot)
{
    Match match = {.facet = facet};
    if (lies_under(facet, foot, -EDGE, &match.elevation))
        return match;
    match.distance = INFINITY;
    for (int v = 0; v < 3; v++) {
        const int w = (v + 1) % 3;
        const Vec3 edge = vec3_sub(facet->foot[w], facet->foot[v]);
        const Vec3 offset = vec3_sub(foot, facet->foot[v]);
        const double t = fmax(0, fmin(1, vec3_dot(offset, edge) / vec3_dot(edge, edge)));
        const double distance = vec3_norm(vec3_step(offset, -t, edge));
        if (distance < match.distance)
            match = (Match){facet, distance,
                            facet->elevation[v] + t * (facet->elevation[w] - facet->elevation[v])};
    }
    return match;
}

static void search(const Facet *facets, int count, Vec3 foot, Match *best)
{
    const Facet *middle = facets + count / 2;
    if (count == 0 || box_distance(&middle->subtree, foot) > best->distance)
        return;
    if (box_distance(&middle->box, foot) <= best->distance) {
        const Match match = match_facet(middle, foot);
        if (match.distance < best->distance ||
            (match.distance == best->distance && match.elevation > best->elevation))
            *best = match;
    }
    search(facets, count / 2, foot, best);
    search(middle + 1, (count - 1) / 2, foot, best);
}

double relief_above(Relief *relief, Vec3 point)
{
    const Vec3 foot = foot_of(relief, point);
    double elevation = 0;
    if (relief->latest && lies_under(relief->latest, foot, EDGE, &elevation))
        return elevation;
    // Asking first for a facet straight above prunes all the others.
    Match best = {NULL, 0, -INFINITY};
    search(relief->facets, relief->count, foot, &best);
    relief->latest = best.facet;
    if (!best.facet) {
        best.distance = INFINITY;
        search(relief->facets, relief->count, foot, &best);
    }
    return best.elevation;
}
