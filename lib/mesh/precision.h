// How exactly a mesh's coordinates are known, and what is therefore one plane or one sphere.
//
// The precision is read from the coordinates themselves: the decimal digits that they use, or that
// they are single-precision numbers. So it needs nothing from the program that wrote the mesh.
#pragma once

#include "mesh/mesh.h"

// Sets the mesh's `rounding` and `precision` from its vertices. mesh_connect() calls it.
void mesh_find_precision(Mesh *mesh);
// Raises them for a mesh whose vertices were computed from coordinates with this `rounding`.
void mesh_limit_precision(Mesh *mesh, Vec3 rounding);
// Whether the coordinates have fewer digits than double precision gives.
bool mesh_is_rounded(const Mesh *mesh);

// The most by which the heights of two points on one plane, with this unit normal, may differ.
double mesh_height_tolerance(const Mesh *mesh, Vec3 normal);
// The most by which the radii of two points on one sphere may differ.
double mesh_radius_tolerance(const Mesh *mesh, double radius);
// The most, in radians, by which the normal of a flat piece of wall may be off. `area` is the
// normal, as long as the piece's area, and `rim` is the length of its outline.
double mesh_tilt_tolerance(const Mesh *mesh, Vec3 area, double rim);
// The same for the straight face of a side, which is 4 * macro + face.
double mesh_side_tilt_tolerance(const Mesh *mesh, int side);
// The part of that which the coordinates' own digits account for.
double mesh_side_rounding_tilt(const Mesh *mesh, int side);
