// The macro mesh in a stage file; see mesh_file.md. All functions are collective.
#pragma once

#include "formats/stage/output.h"
#include "mesh/mesh.h"

Status mesh_file_write(const Output *output, const Mesh *mesh);
// If the chain has a viscosity, the map is fitted to its level.
Status mesh_file_read(const Chain *chain, Mesh **mesh);
