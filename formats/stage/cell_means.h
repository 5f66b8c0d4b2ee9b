// The cell arrays of a solution's view that are means over the finest elements. A rank writes those
// of its own shards. Where a cell holds several shards, their means meet on one rank first.
#pragma once

#include "coefficient/element_values.h"
#include "field/solution.h"
#include "formats/io/writer.h"

// Both are collective. `viscosity` is the finest, on the solution's shards; `level` is the view's.
void cell_means_write_viscosity(Writer *writer, const char *name, const Shards *shards,
                                const ElementValues *viscosity, int level);
// The strain rate eps(u), and the stress 2 eta eps(u) - p I.
void cell_means_write_tensors(Writer *writer, const Solution *solution,
                              const ElementValues *viscosity, int level);
