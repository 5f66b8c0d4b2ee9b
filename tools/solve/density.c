#include "tools/solve/density.h"

#include "function/regions.h"
#include "tools/common/formulas.h"
#include "tools/common/table_function.h"

static struct {
    const char *formula;
    TextList regions;
    TableSource table;
} settings = {.table = {.quantity = "density", .coordinates = TABLE_AS_NAMED}};

Option density_options[] = {
    {"--density", "EXPR", "the density, as a formula; the force is density times gravity",
     .text = &settings.formula, .group = LOADS},
    {"--density-region", "TAG=VALUE", "the density in a region; repeat it for each",
     .texts = &settings.regions, .group = LOADS},
    {"--density-grid", "FILE", "the density on a grid, in ASPECT's ASCII format or in HDF5",
     .text = &settings.table.grid, .group = LOADS},
    {"--density-profile", "FILE", "the density as a profile in depth or radius",
     .text = &settings.table.profile, .group = LOADS},
    {"--density-coordinates", "KIND",
     "of that grid or profile: cartesian, spherical, depth or radius",
     .choice = &settings.table.coordinates, .choices = GRID_COORDINATES_NAMES,
     .choice_count = GRID_COORDINATES_COUNT},
    {"--density-column", "NAME",
     "its column or HDF5 dataset (default: density, or the only column)",
     .text = &settings.table.column},
    {0},
};

static bool has_table(void)
{
    return settings.table.grid || settings.table.profile;
}

bool density_given(void)
{
    return settings.formula || settings.regions.count > 0 || has_table();
}

Status density_parse(const Job *job, Function **density)
{
    const char *const tables = "--density-grid and --density-profile";
    TRY(options_only_with(job->options, "--density-coordinates", has_table(), tables));
    TRY(options_only_with(job->options, "--density-column", has_table(), tables));
    TRY(table_source_check(&settings.table));
    return settings.formula ? formulas_parse("--density", settings.formula, 1, density) : STATUS_OK;
}

Status density_bind(const Job *job, const Mesh *mesh, Function **density)
{
    TRY(tool_protect(job, settings.table.grid));
    TRY(tool_protect(job, settings.table.profile));
    if (settings.regions.count > 0)
        TRY(regions_function(mesh, settings.regions.items, (int)settings.regions.count, false,
                             density));
    if (has_table())
        TRY(status_agree(table_source_function(&settings.table, mesh, (GridOptions){0}, density)));
    return STATUS_OK;
}
