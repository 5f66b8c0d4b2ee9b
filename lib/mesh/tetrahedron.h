// One straight tetrahedron, and Bey's rule for cutting it into eight.
//
// Face f lies opposite vertex f. The order of the vertices decides how the inner octahedron is cut.
// Elements are numbered hierarchically: the children of element e are 8e to 8e + 7.
#pragma once

#include "base/vec3.h"

#include <stdint.h>

enum { CHILDREN = 8, GAUSS_POINTS = 4 };

typedef struct {
    Vec3 vertex[4];
} Tetrahedron;

typedef struct {
    Vec3 vertex[3];
} Triangle;

enum { TETRAHEDRON_EDGES = 6 };
static const int EDGE_ENDS[TETRAHEDRON_EDGES][2] = {{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 3}, {2, 3}};

// The vertex at a corner of a face. Corners count from 0 and wrap around, and a side of the mesh,
// 4 * macro + face, may stand for its face.
static inline int face_corner(int face, int corner)
{
    return (face + 1 + corner % 3) % 4;
}

// Vertex v of child c is the midpoint of the parent's vertices BEY_CHILD[c][v][0] and [1].
extern const int BEY_CHILD[CHILDREN][4][2];
// The parent's face that contains a child's face, or -1 for a face inside the parent.
int bey_parent_face(int child, int face);

// The degree-2 rule has equal weights. Point q has the barycentric coordinate GAUSS_NEAR for vertex
// q, and GAUSS_FAR for the others.
#define GAUSS_NEAR 0.5854101966249685
#define GAUSS_FAR 0.1381966011250105

// How many descendants an element has, `depth` refinements down.
static inline int64_t descendant_count(int depth)
{
    return (int64_t)1 << (3 * depth);
}

Tetrahedron tetrahedron_child(const Tetrahedron *parent, int child);
Tetrahedron tetrahedron_descendant(const Tetrahedron *ancestor, int depth, int64_t index);

Vec3 tetrahedron_point(const Tetrahedron *tetrahedron, const double barycentric[4]);
Vec3 tetrahedron_centre(const Tetrahedron *tetrahedron);
void tetrahedron_barycentric(const Tetrahedron *tetrahedron, Vec3 point, double barycentric[4]);
double tetrahedron_volume(const Tetrahedron *tetrahedron);
// Negative if the edges from vertex 0 are left-handed.
static inline double tetrahedron_signed_volume(const Tetrahedron *tetrahedron)
{
    const Vec3 *v = tetrahedron->vertex;
    const Vec3 normal = vec3_cross(vec3_sub(v[1], v[0]), vec3_sub(v[2], v[0]));
    return vec3_dot(normal, vec3_sub(v[3], v[0])) / 6;
}
double tetrahedron_longest_edge(const Tetrahedron *tetrahedron);
// The gradients of the barycentric coordinates, which are the linear basis functions.
void tetrahedron_gradients(const Tetrahedron *tetrahedron, Vec3 gradient[4]);
// The outward normal of a face, as long as the face's area.
Vec3 tetrahedron_face_area(const Tetrahedron *tetrahedron, int face);
