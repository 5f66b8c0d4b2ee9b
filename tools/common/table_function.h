// A grid or profile that the user names on the command line, as a function. Every option that takes
// one takes the same description: FILE, and then settings, each after a colon.
//
//   temperature.nc:column=T:fill=1600        visc.D:coordinates=radius:steps
#pragma once

#include "formats/input/grid/grid_file.h"
#include "table/grid_fit.h"
#include "table/interpolant.h"
#include "tools/common/tool.h"

// For the help of such an option.
#define TABLE_SETTINGS_HELP                                                                     \
    "FILE is text, netCDF or HDF5. These may follow it: :column=NAME, :coordinates=LIST (such " \
    "as lon,lat,depth_km), :unit=UNIT (km, m, normalised, or a factor to the mesh's), :log, "   \
    ":steps, :fill=VALUE"

// The options that stand for settings of a tool's own table.
typedef struct {
    const char *grid, *profile; // at most one is set
    const char *column, *coordinates;
    bool logarithmic;
} TableOptions;

typedef struct {
    char *path; // the start of a copy of the description, which the rest points into
    GridQuery query;
    FitOptions fit;
    Interpolation interpolation;
} TableSource;

// These two are collective, and check a description before any input is read. `quantity` is what
// the values stand for.
Status table_source_parse(const char *description, const char *quantity, TableSource **source);
// `source` stays NULL if the options name no table.
Status table_source_from_options(const TableOptions *options, const char *quantity,
                                 TableSource **source);
void table_source_destroy(TableSource *source);
DEFINE_OWNED(table_source, TableSource)

// Collective, and so is destroying the function. Checks the table, says how it was understood, and
// warns if it does not suit the mesh. Each rank reads the values as it comes to need them.
Status table_source_function(const TableSource *source, const Job *job, const Mesh *mesh,
                             Function **function);

// Collective. Fails if an evaluation has needed a value that a table lacks.
Status tables_refuse_gap(void);

// Collective. Passes on the status of a step that evaluated tables, unless it met such a gap. Then
// that is the failure, which a formula may have hidden or spread.
static inline Status tables_check_gaps(Status status)
{
    TRY(tables_refuse_gap());
    return status;
}
