// The map from a macro to space. Only lib/geometry knows what kinds there are.
//
// Refinement happens in the straight tetrahedron between a macro's vertices. A *straight* point
// lies in that, and the map takes it to its true position. Nodes and quadrature points are mapped,
// but the elements stay straight between their nodes.
//
// A macro is flat, part of a shell (shell_map.h), or quadratic (quadratic_map.h).
#pragma once

#include "mesh/mesh.h"

// Of one macro. It borrows from the mesh.
typedef struct {
    const Curvature *curvature;
    int macro;
    CurvatureKind kind; // none for a flat macro, also in a curved mesh
    Vec3 origin;        // vertex 0
    Vec3 gradient[3];   // of the barycentric coordinates 1 to 3
    double radius[4];   // of a shell's vertices
    Vec3 direction[4];  // the same
} Map;

Map map_of(const Mesh *mesh, int macro);

static inline bool map_is_curved(const Map *map)
{
    return map->kind != CURVATURE_NONE;
}

// Of the barycentric coordinate of a vertex, in the straight macro.
static inline Vec3 map_gradient(const Map *map, int vertex)
{
    const Vec3 *g = map->gradient;
    return vertex > 0 ? g[vertex - 1] : vec3_scale(-1, vec3_add(g[0], vec3_add(g[1], g[2])));
}

static inline void map_barycentric(const Map *map, Vec3 straight, double weight[4])
{
    for (int v = 1; v < 4; v++)
        weight[v] = vec3_dot(map->gradient[v - 1], vec3_sub(straight, map->origin));
    weight[0] = 1 - weight[1] - weight[2] - weight[3];
}

Vec3 map_point(const Map *map, Vec3 straight);
// Maps many, in place.
void map_points(const Map *map, int count, double *x, double *y, double *z);
// The straight point of a position. For one that the macro does not hold, it lies outside the
// straight macro, or is not finite.
Vec3 map_invert(const Map *map, Vec3 position);
// Where a new vertex of the mesh belongs: like map_point(), but without what map_fit_level() adds.
Vec3 map_vertex(const Map *map, Vec3 straight);

// The element between the mapped vertices of a straight one.
Tetrahedron map_element(const Map *map, const Tetrahedron *straight);
// The outward unit normal of the true surface, at a position on a boundary face of the macro.
// The faces of a smooth wall agree on it where they meet.
Vec3 map_normal(const Map *map, int face, Vec3 position);
// The normal for a flow along the wall. Inside a face that only stands for a smooth wall, it is the
// face's own: against any other, the normal stress would push the flow along.
Vec3 map_slip_normal(const Map *map, int face, Vec3 position);
// Whether the normal varies over the face.
bool map_wall_is_curved(const Map *map, int face);
// The cross product of what two edges of the straight macro become, at a straight point.
Vec3 map_area(const Map *map, Vec3 straight, Vec3 a, Vec3 b);

// Triangle `index` of the n^2 between the mapped nodes of a face whose edges are cut in n. All run
// round as the vertices face + 1 to face + 3 of the straight macro do.
Triangle map_face_triangle(const Map *map, const Tetrahedron *macro, int face, int n, int index);

// Points whose convex hull holds all of a mapped tetrahedron.
typedef struct {
    int count;
    Vec3 corner[10];
} Hull;
Hull map_hull(const Map *map, const Tetrahedron *straight);

static inline bool mesh_is_curved(const Mesh *mesh)
{
    return mesh->curvature.kind != CURVATURE_NONE;
}

bool mesh_macro_is_curved(const Mesh *mesh, int macro);
int mesh_count_curved(const Mesh *mesh);
bool mesh_has_curved_walls(const Mesh *mesh);

// Of the mapped mesh.
double map_volume(const Mesh *mesh);

// Whether the mesh fills the space between two spheres around the origin, with its nodes in radial
// columns. If so, it sets the inner and the outer radius.
bool mesh_true_shell(const Mesh *mesh, double radii[2]);

// Makes a mesh from shell_create() a true shell, with spheres of nodes at the radii `interfaces`.
// Refuses any other mesh, and interfaces that repeat or lie outside it.
Status map_curve_shell(Mesh *mesh, const double *interfaces, int count);
// Curves a connected mesh whose macros were cut from the `parents` in another. Its vertices are
// map_vertex() of the `straight` points.
Status map_inherit(Mesh *fine, const Mesh *coarse, const int *parents, const Vec3 *straight);
// Completes the map once the velocity's level is known: it moves the nearest sphere of pressure
// nodes onto each interface. Refuses a level with too few spheres.
Status map_fit_level(Mesh *mesh, int level);
