// The part of grid_fit() that needs no sizes: refuses the units and the systems of coordinates that
// cannot be laid over the mesh, and turns an angle that counts backwards.
#pragma once

#include "table/grid_fit.h"

Status grid_settle_names(Grid *grid, bool spherical_mesh, const FitOptions *options);
