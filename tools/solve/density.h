// The options that give a density.
#pragma once

#include "function/function.h"
#include "mesh/mesh.h"
#include "tools/common/tool.h"

// The group of the options that each give the whole load, and so exclude each other.
enum { LOADS = 1 };

extern Option density_options[];

bool density_given(void);

// Checks the options, before any input is read. A density that needs the mesh stays NULL.
Status density_parse(const Job *job, Function **density);
// Collective. Makes the density that needs the mesh, if one is given.
Status density_bind(const Job *job, const Mesh *mesh, Function **density);
