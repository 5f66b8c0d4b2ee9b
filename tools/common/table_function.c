#include "tools/common/table_function.h"

#include "formats/input/text/unit.h"
#include "formats/io/path.h"
#include "tools/common/table_summary.h"

#include <string.h>
#include <unistd.h>

static Gap first_gap; // of all the tables of a run

static void abandon(const char *path)
{
    progress_abandon("%s: %s", path, status_message());
}

// A file's name may hold colons too, so the path is the longest that exists. Returns the settings.
static char *cut_off_settings(char *description)
{
    for (char *end = strchr(description, '\0'); end;
         end = memrchr(description, ':', (size_t)(end - description))) {
        const char replaced = *end;
        *end = '\0';
        if (path_is_standard(description) || access(description, F_OK) == 0)
            return replaced ? end + 1 : NULL;
        *end = replaced;
    }
    return NULL;
}

static Status set_unit(FitOptions *fit, const char *text)
{
    AxisName name;
    if (unit_read(span_of(text), &name) && name.unit < UNIT_DEGREE)
        fit->unit = name.unit;
    else
        EXPECT(options_parse_reals("unit", text, 1, &fit->scale) == STATUS_OK && fit->scale > 0,
               ":unit must be km, m, cm, mm, ft, normalised or a positive factor, not '%s'", text);
    return STATUS_OK;
}

// `given` has the settings that options stand for. Each setting is parsed like an option.
static Status parse_settings(char *text, TableOptions given, TableSource *source)
{
    Interpolation *how = &source->interpolation;
    const char *unit = NULL;
    Option settings[] = {
        {":column", "NAME", .text = &given.column, .given = given.column != NULL},
        {":coordinates", "LIST", .text = &given.coordinates, .given = given.coordinates != NULL},
        {":unit", "UNIT", .text = &unit},
        {":log", .flag = &given.logarithmic},
        {":steps", .flag = &how->steps},
        {":fill", "VALUE", .real = &how->fill}};
    how->fill = NAN;
    while (text) {
        char *value = strsep(&text, ":");
        const char *name = strsep(&value, "=");
        Option *setting = settings;
        while (setting < settings + LENGTH(settings) && strcmp(setting->name + 1, name) != 0)
            setting++;
        EXPECT(setting < settings + LENGTH(settings),
               "unknown setting ':%s'; there are :column, :coordinates, :unit, :log, :steps and "
               ":fill",
               name);
        EXPECT(!setting->given, "%s is given twice", setting->name);
        EXPECT(!setting->flag || !value, "%s takes no value", setting->name);
        setting->given = true;
        if (setting->flag)
            *setting->flag = true;
        else
            TRY(options_set(setting, value));
    }
    source->query.column = given.column;
    how->logarithmic = given.logarithmic;
    how->filled = !isnan(how->fill);
    if (unit)
        TRY(set_unit(&source->fit, unit));
    if (!given.coordinates)
        return STATUS_OK;
    AxesList *list = &source->query.coordinates;
    TRY(axes_parse_list(given.coordinates, list));
    source->fit.radians = list->kind == AXES_SPHERICAL;
    EXPECT(source->query.kind != (list->rank == 1 ? TABLE_GRID : TABLE_PROFILE),
           "%s coordinates apply only to a %s", given.coordinates,
           list->rank == 1 ? "profile" : "grid");
    return STATUS_OK;
}

static Status parse(const char *description, const TableOptions *given, TableKind kind,
                    const char *quantity, TableSource **result)
{
    OWNED(table_source) TableSource *source = NEW(TableSource, 1);
    source->path = memory_copy(description, strlen(description) + 1, 1);
    source->query = (GridQuery){.kind = kind, .quantity = quantity};
    source->interpolation =
        (Interpolation){.gap = &first_gap, .source = source->path, .abandon = abandon};
    // The ranks may not all see the same files.
    const Status status =
        status_agree(parse_settings(cut_off_settings(source->path), *given, source));
    if (status != STATUS_OK)
        return FAIL(status, "%s: %s", description, status_message());
    *result = TAKE(source);
    return STATUS_OK;
}

Status table_source_parse(const char *description, const char *quantity, TableSource **source)
{
    return parse(description, &(TableOptions){0}, TABLE_ANY, quantity, source);
}

Status table_source_from_options(const TableOptions *options, const char *quantity,
                                 TableSource **source)
{
    if (options->grid)
        return parse(options->grid, options, TABLE_GRID, quantity, source);
    return options->profile ? parse(options->profile, options, TABLE_PROFILE, quantity, source)
                            : STATUS_OK;
}

void table_source_destroy(TableSource *source)
{
    if (source)
        memory_free(source->path);
    memory_free(source);
}

static Status interpolate(const TableSource *source, const Mesh *mesh, Grid **grid,
                          Function **function)
{
    TRY(status_agree(grid_fit(*grid, mesh, &source->fit)));
    Census census;
    TRY(census_take(*grid, &census));
    table_summarise(source, *grid, &census, mesh);
    return status_agree(interpolant_create(grid, &census, mesh, &source->interpolation, function));
}

Status table_source_function(const TableSource *source, const Job *job, const Mesh *mesh,
                             Function **function)
{
    TRY(tool_protect(job, source->path));
    OWNED(grid) Grid *grid = NULL;
    TRY(grid_file_read(source->path, &source->query, &grid));
    const Status status = interpolate(source, mesh, &grid, function);
    return status == STATUS_OK ? status : FAIL(status, "%s: %s", source->path, status_message());
}

static Status check_gap(void)
{
    REQUIRE(!first_gap.found,
            "%s: the value at %s is missing, and the mesh needs it; :fill=VALUE after the file's "
            "name stands in for all that are",
            first_gap.source, first_gap.place.text);
    return STATUS_OK;
}

Status tables_refuse_gap(void)
{
    return status_agree(check_gap());
}
