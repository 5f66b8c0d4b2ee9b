// A function with one value in each region of a mesh.
#pragma once

#include "function/function.h"
#include "mesh/mesh.h"

// Each assignment is TAG=VALUE, where TAG is a region's name or number and VALUE is a constant
// expression. Later ones win, and every region needs one. With `positive`, so must the values be.
Status regions_function(const Mesh *mesh, const char *const assignments[], int count, bool positive,
                        Function **function);
