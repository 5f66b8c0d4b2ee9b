#include "formats/input/grid/grid_file.h"

#include "base/parallel.h"
#include "formats/input/grid/array_grid.h"
#include "formats/input/grid/ascii_grid.h"
#include "formats/input/grid/gmt_grid.h"
#include "formats/input/grid/shared_grid.h"
#include "formats/input/netcdf/hdf_arrays.h"
#include "formats/input/netcdf/netcdf_arrays.h"
#include "formats/input/netcdf/netcdf_classic.h"
#include "formats/io/path.h"

#include <string.h>

// Every rank parses a text up to this size itself, which takes some ten milliseconds.
enum { SMALL_TEXT = 1 << 20 };

static Status read_arrays(const char *path, bool is_netcdf, const GridQuery *query, Grid **grid)
{
    // "model/eta" is the variable eta in the group model.
    const char *slash = query->column ? strrchr(query->column, '/') : NULL;
    SCOPED char *group = NEW(char, slash ? slash - query->column + 1 : 1);
    GridQuery within = *query;
    if (slash) {
        memcpy(group, query->column, (size_t)(slash - query->column));
        within.column = slash + 1;
    }
    OWNED(arrays) Arrays *arrays = NULL;
    TRY((is_netcdf ? netcdf_arrays_open : hdf_arrays_open)(path, group, &arrays));
    return (gmt_is_grid(arrays) ? gmt_grid_read : array_grid_read)(&arrays, &within, grid);
}

Status grid_file_read(const char *path, const GridQuery *query, Grid **grid)
{
    const bool seekable = !path_is_stream(path), classic = seekable && netcdf_is_classic(path);
    const bool is_text = !classic && !(seekable && hdf_is_file(path));
    struct stat file;
    const bool large_text = is_text && stat(path, &file) == 0 && file.st_size > SMALL_TEXT;
    // All ranks must take the same way, even if they do not see the same file.
    if (parallel_size() > 1 && parallel_max(!large_text) == 0)
        return shared_grid_read(path, query, grid);
    if (is_text)
        return status_agree(ascii_grid_read(path, query, grid));
    const Status status = read_arrays(path, classic || hdf_is_netcdf(path), query, grid);
    return status_agree(source_blame(&(Source){.name = path}, status));
}
