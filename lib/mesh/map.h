// The map from a macro to space. Only lib/mesh knows what kinds there are.
//
// Refinement happens in the straight tetrahedron between a macro's vertices. A *straight* point
// lies in that, and the map takes it to its true position. Nodes and quadrature points are mapped,
// but the elements stay straight between their nodes.
//
// A shell's map interpolates the vertices' directions and radii apart, and normalises the
// direction. That is continuous across macros, and puts the nodes on spheres and in radial columns.
#pragma once

#include "mesh/mesh.h"

// Of one macro. It borrows from the mesh.
typedef struct {
    const Curvature *curvature;
    Vec3 origin;       // vertex 0
    Vec3 gradient[3];  // of the barycentric coordinates 1 to 3
    double radius[4];  // of a shell's vertices
    Vec3 direction[4]; // the same
} Map;

Map map_of(const Mesh *mesh, int macro);

static inline bool map_is_curved(const Map *map)
{
    return map->curvature->kind != CURVATURE_NONE;
}

Vec3 map_point(const Map *map, Vec3 straight);
// Maps many, in place.
void map_points(const Map *map, int count, double *x, double *y, double *z);
// The straight point of a position. For one that the macro does not hold, it lies outside the
// straight macro, or is not finite.
Vec3 map_invert(const Map *map, Vec3 position);

// The element between the mapped vertices of a straight one.
Tetrahedron map_element(const Map *map, const Tetrahedron *straight);
// The outward unit normal of the true surface, at a position on a boundary face of the macro.
Vec3 map_normal(const Map *map, int face, Vec3 position);

// Points whose convex hull holds all of a mapped tetrahedron.
typedef struct {
    int count;
    Vec3 corner[8];
} Hull;
Hull map_hull(const Map *map, const Tetrahedron *straight);

static inline bool mesh_is_curved(const Mesh *mesh)
{
    return mesh->curvature.kind != CURVATURE_NONE;
}

// Of the mapped mesh.
double map_volume(const Mesh *mesh);

// Whether the mesh fills the space between two spheres around the origin, with its nodes in radial
// columns. If so, it sets the inner and the outer radius.
bool mesh_true_shell(const Mesh *mesh, double radii[2]);

// Makes a mesh from shell_create() a true shell, with spheres of nodes at the radii `interfaces`.
// Refuses any other mesh, and interfaces that repeat or lie outside it.
Status map_curve_shell(Mesh *mesh, const double *interfaces, int count);
// Completes the map once the velocity's level is known: it moves the nearest sphere of pressure
// nodes onto each interface. Refuses a level with too few spheres.
Status map_fit_level(Mesh *mesh, int level);
