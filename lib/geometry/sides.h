// Boundary faces of the macro mesh, and the nodes on them. Side 4 m + f is face f of macro m.
//
// With n = 2^level, the nodes of face f are the points n >= row >= along >= 0. They have the
// weights n - row, row - along and along on the vertices f + 1, f + 2 and f + 3, modulo 4.
#pragma once

#include "mesh/lattice.h"
#include "mesh/mesh.h"

typedef struct {
    int vertex, side;
} SideAtVertex;

typedef struct {
    const Mesh *mesh; // borrowed
    int count;
    int *sides;                // ascending
    SideAtVertex *at_vertices; // three for each, by vertex and then by side
} Sides;

// Those of one boundary, or of WHOLE_BOUNDARY.
Sides *sides_create(const Mesh *mesh, int tag);
void sides_destroy(Sides *sides);
DEFINE_OWNED(sides, Sides)

// How many of them are below `side`.
int sides_before(const Sides *sides, int side);
bool sides_include(const Sides *sides, int side);
// Steps, in ascending order, through those that hold a node of a macro. Start with `*cursor` NULL.
// Returns -1 after the last.
int sides_next_at(const Sides *sides, int macro, const int weight[4], const SideAtVertex **cursor);

typedef struct {
    int row, along;
} FaceNode;

static inline int face_node_index(FaceNode node)
{
    return node.row * (node.row + 1) / 2 + node.along;
}

static inline int face_node_count(int level)
{
    return face_node_index((FaceNode){(1 << level) + 1, 0});
}

static inline FaceNode face_node_after(FaceNode node)
{
    return node.along < node.row ? (FaceNode){node.row, node.along + 1}
                                 : (FaceNode){node.row + 1, 0};
}

// Visits them by index: FOR_EACH_FACE_NODE (level, node) { ... }
#define FOR_EACH_FACE_NODE(level, node) \
    for (FaceNode node = {0}; (node).row <= 1 << (level); (node) = face_node_after(node))

static inline void face_node_weights(int level, int face, FaceNode node, int weight[4])
{
    weight[face] = 0;
    weight[face_corner(face, 0)] = (1 << level) - node.row;
    weight[face_corner(face, 1)] = node.row - node.along;
    weight[face_corner(face, 2)] = node.along;
}

static inline LatticePoint face_node_point(int level, int face, FaceNode node)
{
    int weight[4];
    face_node_weights(level, face, node, weight);
    return lattice_from_weights(weight);
}

// The index of a node of the lattice on a face, or -1 if it lies off that face.
int face_node_find(int level, int face, LatticePoint p);

// The true position of a node, and a third of the area of the side's triangles around it.
typedef struct {
    Vec3 position;
    double area;
} NodeArea;
// One for each node. The caller frees them.
NodeArea *side_areas(const Mesh *mesh, int side, int level);
