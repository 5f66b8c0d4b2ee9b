#include "tools/solve/density.h"

#include "formula/regions.h"
#include "tools/common/formulas.h"
#include "tools/common/table_function.h"

static struct {
    const char *formula;
    TextList regions;
    TableOptions table;
} settings;

Option density_options[] = {
    {"--density", "EXPR", "the density, as a formula; the force is density times gravity",
     .text = &settings.formula, .group = LOADS},
    {"--density-region", "TAG=VALUE", "the density in a region; repeat it for each",
     .texts = &settings.regions, .group = LOADS},
    {"--density-grid", "FILE", "the density on a grid; FILE is as for --field",
     .text = &settings.table.grid, .group = LOADS},
    {"--density-profile", "FILE", "the density as a profile in depth or radius",
     .text = &settings.table.profile, .group = LOADS},
    {"--density-coordinates", "LIST", "the same as :coordinates=LIST after that file",
     .text = &settings.table.coordinates},
    {"--density-column", "NAME", "the same as :column=NAME (default: density, or the only one)",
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
    OWNED(table_source) TableSource *trial = NULL;
    TRY(table_source_from_options(&settings.table, "density", &trial));
    return settings.formula ? formulas_parse("--density", settings.formula, 1, density) : STATUS_OK;
}

Status density_bind(const Job *job, const Mesh *mesh, Function **density)
{
    if (settings.regions.count > 0)
        return regions_function(mesh, settings.regions.items, (int)settings.regions.count, false,
                                density);
    OWNED(table_source) TableSource *table = NULL;
    TRY(table_source_from_options(&settings.table, "density", &table));
    return table ? table_source_function(table, job, mesh, density) : STATUS_OK;
}
