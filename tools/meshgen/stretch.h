// The warning of badly stretched cells, with the options that would avoid them.
#pragma once

#include "mesh/mesh.h"

void stretch_check_box(const Mesh *mesh, const int cells[3], Vec3 size);
void stretch_check_shell(const Mesh *mesh, const double radii[2], int lateral, int layers);
void stretch_check_import(const Mesh *mesh);
void stretch_check_columns(const Mesh *mesh);
