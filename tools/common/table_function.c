#include "tools/common/table_function.h"

#include "formats/input/grid_file.h"
#include "tools/common/options.h"
#include "tools/common/progress.h"

// With less of the mesh inside a table's range, the unit or the coordinates are probably wrong.
static const double LOW_COVERAGE = 0.5;
// A mesh in kilometres spans at most a thousandth of a table in metres.
static const double LOW_USAGE = 0.002;

Status table_source_check(const TableSource *source)
{
    if (source->coordinates == TABLE_AS_NAMED)
        return STATUS_OK;
    const bool of_profile = source->coordinates >= GRID_DEPTH;
    EXPECT(of_profile == (source->profile != NULL), "%s coordinates apply only to a %s",
           GRID_COORDINATES_NAMES[source->coordinates], of_profile ? "profile" : "grid");
    return STATUS_OK;
}

Status table_source_function(const TableSource *source, const Mesh *mesh, GridOptions options,
                             Function **function)
{
    const char *path = source->grid ? source->grid : source->profile;
    OWNED(grid) Grid *grid = NULL;
    TRY(grid_file_read(path, source->profile != NULL, source->column, source->quantity, &grid));
    if (source->coordinates != TABLE_AS_NAMED)
        grid->coordinates = source->coordinates;
    const Status status = grid_function(grid, mesh, options, function);
    if (status != STATUS_OK)
        return FAIL(status, "%s: %s", path, status_message());
    const double coverage = grid_coverage(grid, mesh);
    if (coverage < LOW_COVERAGE)
        progress_warning("in %s coordinates, '%s' covers only %.0f %% of the mesh; check its unit "
                         "of length and its coordinates",
                         GRID_COORDINATES_NAMES[grid->coordinates], path, 100 * coverage);
    else if (grid_usage(grid, mesh) < LOW_USAGE)
        progress_warning(
            "the mesh spans only %.2g %% of the range of '%s'; check their units of length",
            100 * grid_usage(grid, mesh), path);
    return STATUS_OK;
}
