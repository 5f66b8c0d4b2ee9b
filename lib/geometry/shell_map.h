// The map of a true shell; see map.h for the functions.
//
// It interpolates the vertices' directions and radii apart, and normalises the direction. That is
// continuous across macros, and puts the nodes on spheres and in radial columns.
#pragma once

#include "geometry/map.h"

// Like map_curve_shell(). A bisected shell no longer shows how many `layers` it was made with, so
// give their number for it, and 0 for any other.
Status shell_map_create(Mesh *mesh, int layers, const double *interfaces, int count);

Vec3 shell_map_point(const Map *map, Vec3 straight);
void shell_map_points(const Map *map, int count, double *x, double *y, double *z);
Vec3 shell_map_vertex(const Map *map, Vec3 straight);
Vec3 shell_map_invert(const Map *map, Vec3 position);
Hull shell_map_hull(const Map *map, const Tetrahedron *straight);
double shell_map_volume(const Curvature *shell);
