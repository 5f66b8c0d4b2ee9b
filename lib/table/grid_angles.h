// The part of grid_fit.h that concerns longitude and latitude.
#pragma once

#include "table/grid_fit.h"

Status grid_fit_angles(Grid *grid, const Mesh *mesh, bool radians);
