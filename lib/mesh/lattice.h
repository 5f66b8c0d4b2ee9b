// The nodes and elements of a tetrahedron that is refined `level` times, with n = 2^level.
//
// A node is an integer point n >= i >= j >= k >= 0, at
//
//     v0 + (i/n)(v1 - v0) + (j/n)(v2 - v1) + (k/n)(v3 - v2).
//
// Nodes are numbered by planes i, rows j and then k, so a node's number does not depend on n:
//
//     i = 0    i = 1    i = 2
//     0        1        4         j = 0
//              2 3      5 6       j = 1
//                       7 8 9     j = 2
//
// An element is a path from the lower corner of a unit cube to its upper corner, one step along
// each axis. Of a cube's six paths, those inside the tetrahedron exist.
#pragma once

#include "mesh/tetrahedron.h"

#include <stdbool.h>

// One macro at this level has 134 million elements.
enum { MAX_LEVEL = 9, PATHS = 6 };

typedef struct {
    int16_t i, j, k;
} LatticePoint;

typedef struct {
    LatticePoint node[4];
} LatticeElement;

// The axes in the order that each path takes them.
static const int PATH_AXES[PATHS][3] = {{0, 1, 2}, {0, 2, 1}, {1, 0, 2},
                                        {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};

// The number of the path that starts along the axes `first` and `second`.
static inline int lattice_path(int first, int second)
{
    return 2 * first + (second > 3 - first - second);
}

static inline LatticePoint lattice_point(int i, int j, int k)
{
    return (LatticePoint){(int16_t)i, (int16_t)j, (int16_t)k};
}

static inline int lattice_row(int i, int j)
{
    return i * (i + 1) * (i + 2) / 6 + j * (j + 1) / 2;
}

static inline int lattice_index(LatticePoint p)
{
    return lattice_row(p.i, p.j) + p.k;
}

static inline int lattice_node_count(int level)
{
    return lattice_row((1 << level) + 1, 0);
}

// Moves to the next node. All nodes: for (LatticePoint p = {0}; p.i <= n; lattice_advance(&p))
static inline void lattice_advance(LatticePoint *p)
{
    if (p->k < p->j)
        p->k++;
    else if (p->j < p->i)
        *p = lattice_point(p->i, p->j + 1, 0);
    else
        *p = lattice_point(p->i + 1, 0, 0);
}

// The converse. Before the first node, i is negative.
static inline void lattice_retreat(LatticePoint *p)
{
    if (p->k > 0)
        p->k--;
    else if (p->j > 0)
        *p = lattice_point(p->i, p->j - 1, p->j - 1);
    else
        *p = lattice_point(p->i - 1, p->i - 1, p->i - 1);
}

static inline bool lattice_contains(int n, LatticePoint p)
{
    return n >= p.i && p.i >= p.j && p.j >= p.k && p.k >= 0;
}

// The other end of one of the edges at a node. It may lie outside the tetrahedron.
enum { LATTICE_DEGREE = 14 };
static inline LatticePoint lattice_neighbour(LatticePoint p, int edge)
{
    const int sign = edge % 2 ? -1 : 1, axes = edge / 2 + 1;
    return lattice_point(p.i + sign * (axes >> 2), p.j + sign * (axes >> 1 & 1),
                         p.k + sign * (axes & 1));
}

// The tetrahedron's vertex, edge, face or interior that a node lies in, as the set of vertices that
// span it: bit v is set if the node's barycentric coordinate v is positive.
enum { ENTITY_INTERIOR = 15, ENTITY_COUNT = 16 };
static inline int lattice_entity(int n, int i, int j, int k)
{
    return (i < n) | (j < i) << 1 | (k < j) << 2 | (k > 0) << 3;
}

// Whether a step from a node in `entity` stays in the tetrahedron: no barycentric coordinate that
// is zero may fall. The kernels rely on it being folded to a constant.
static inline __attribute__((always_inline)) bool lattice_stays_inside(int entity, int i, int j,
                                                                       int k)
{
    return (entity & 1 || i <= 0) && (entity & 2 || j <= i) && (entity & 4 || k <= j) &&
           (entity & 8 || k >= 0);
}

// The node whose barycentric coordinates are weight / n.
static inline LatticePoint lattice_from_weights(const int weight[4])
{
    return lattice_point(weight[1] + weight[2] + weight[3], weight[2] + weight[3], weight[3]);
}

// The converse of lattice_index().
LatticePoint lattice_node(int index);
// All nodes, by number. The caller frees the array.
LatticePoint *lattice_points(int level);

Vec3 lattice_position(const Tetrahedron *tetrahedron, int level, LatticePoint p);
// The gradients of the coordinates i, j and k.
void lattice_gradients(const Tetrahedron *tetrahedron, int level, Vec3 gradient[3]);

// Element `index` in the hierarchical numbering.
LatticeElement lattice_element(int level, int64_t index);
// All 8^level of them. The caller frees the array.
LatticeElement *lattice_elements(int level);
// Their nodes, by number. The caller frees the array.
typedef int ElementNodes[4];
ElementNodes *lattice_element_nodes(int level);
int lattice_element_path(const LatticeElement *element);
// Where node `p` of an element that is itself refined `level` times lies in the outer lattice,
// refined as often.
static inline LatticePoint lattice_embed(const LatticeElement *element, int level, LatticePoint p)
{
    const int w[4] = {(1 << level) - p.i, p.i - p.j, p.j - p.k, p.k};
    const LatticePoint *v = element->node;
    return lattice_point(w[0] * v[0].i + w[1] * v[1].i + w[2] * v[2].i + w[3] * v[3].i,
                         w[0] * v[0].j + w[1] * v[1].j + w[2] * v[2].j + w[3] * v[3].j,
                         w[0] * v[0].k + w[1] * v[1].k + w[2] * v[2].k + w[3] * v[3].k);
}

// The elements around a node in `entity`, with their nodes relative to it. Returns their number.
enum { STAR_SIZE = 24 };
typedef struct {
    LatticeElement element;
    int path, centre; // element.node[centre] is (0, 0, 0)
} StarElement;
int lattice_star(int entity, StarElement star[STAR_SIZE]);

// Linear interpolation at a point of the tetrahedron: the nodes around it, and their weights.
void lattice_interpolation(int level, const double barycentric[4], LatticePoint nodes[4],
                           double weights[4]);
