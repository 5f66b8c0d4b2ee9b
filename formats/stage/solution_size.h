// The size of a solution's file, before there is a solution.
#pragma once

#include "formats/stage/solution_file.h"

// An upper bound on the bytes that solution_file_write() needs, without the embedded stages. It
// includes the mark of an iterate that has not converged, which is up to 2 % of the file.
double solution_size(const Chain *input, const Mesh *mesh, const ViscositySummary *viscosity,
                     bool has_mass, SolutionView view);
