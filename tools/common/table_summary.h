// Tells the user how a table was understood, and warns where that is probably not as meant.
#pragma once

#include "tools/common/table_function.h"

// The grid has been fitted to the mesh.
void table_summarise(const TableSource *source, const Grid *grid, const Census *census,
                     const Mesh *mesh);
