// A grid or profile from the user, as text or as an HDF5 dataset; see grid_file.md.
#pragma once

#include "function/grid.h"

// Tells the format from the content. `column` picks a text's column or an HDF5 file's dataset; with
// NULL, `quantity` is looked for. Not collective: follow it with status_agree().
Status grid_file_read(const char *path, bool profile, const char *column, const char *quantity,
                      Grid **grid);
