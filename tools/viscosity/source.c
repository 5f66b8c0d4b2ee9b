#include "tools/viscosity/source.h"

#include "formats/input/points/centres.h"
#include "formula/regions.h"
#include "function/clamp.h"
#include "tools/common/formulas.h"

enum { NOT_GIVEN = -1, SOURCES = 1, PLACEMENTS = 2 };

static struct {
    int shape, sinker_count;
    double contrast, omega, radius;
    const char *centres, *expression;
    TextList regions;
    TableOptions table;
    double min, max;
} settings = {.shape = NOT_GIVEN,
              .sinker_count = 8,
              .contrast = 1e6,
              .radius = 0.1,
              .min = -INFINITY,
              .max = INFINITY};

Option source_options[] = {
    {"--model", "NAME",
     "a sinker model in the unit cube: eta1 (aligned cube), eta2 (unaligned cube), eta3 (smooth "
     "cube), eta4 (ball), eta5 (smooth balls) or eta6 (sharp balls)",
     .choice = &settings.shape, .choices = SINKER_NAMES, .choice_count = SINKER_SHAPE_COUNT,
     .group = SOURCES},
    {"--contrast", "DR", "the sinkers' viscosity over that around them (default 1e6)",
     .real = &settings.contrast, .positive = true, .min = 1e-30, .max = 1e30},
    {"--omega", "W", "the steepness in eta3 (default 10) and eta5 (default 200)",
     .real = &settings.omega, .positive = true},
    {"--radius", "R", "the size of the balls in eta4, eta5 and eta6 (default 0.1)",
     .real = &settings.radius, .positive = true},
    {"--sinkers", "N", "how many of the benchmark's balls eta5 and eta6 have (default 8)",
     .integer = &settings.sinker_count, .min = 1, .max = MAX_CENTRES, .group = PLACEMENTS},
    {"--centres", "FILE", "other centres for those balls: x y z on each line",
     .text = &settings.centres, .group = PLACEMENTS},
    {"--expr", "EXPR", "a formula in x, y, z, r, depth, lon, lat and any --field",
     .text = &settings.expression, .group = SOURCES},
    {"--region", "TAG=VALUE", "the value in a region, by name or number; repeat it for each",
     .texts = &settings.regions, .group = SOURCES},
    {"--grid", "FILE", "the viscosity on a grid; FILE is as for --field",
     .text = &settings.table.grid, .group = SOURCES},
    {"--profile", "FILE", "the viscosity as a profile in depth or radius",
     .text = &settings.table.profile, .group = SOURCES},
    {"--coordinates", "LIST",
     "the same as :coordinates=LIST after that file; also cartesian or spherical for a grid, and "
     "depth or radius for a profile (default: as the file names them, or else the first)",
     .text = &settings.table.coordinates},
    {"--column", "NAME", "the same as :column=NAME (default: viscosity, or the only one)",
     .text = &settings.table.column},
    {"--log", NULL, "the same as :log, which interpolates the logarithm of the viscosity",
     .flag = &settings.table.logarithmic},
    {"--min", "V", "raise lower viscosities to V", .real = &settings.min, .positive = true},
    {"--max", "V", "lower higher viscosities to V", .real = &settings.max, .positive = true},
    {0},
};

static Status check_model_options(Option *const *options)
{
    const int shape = settings.shape;
    const bool smooth = shape == SINKER_SMOOTH_CUBE || shape == SINKER_SMOOTH_BALLS;
    const bool many = shape >= SINKER_SMOOTH_BALLS;
    TRY(options_only_with(options, "--contrast", shape != NOT_GIVEN, "a --model"));
    TRY(options_only_with(options, "--omega", smooth, "eta3 and eta5"));
    TRY(options_only_with(options, "--radius", shape >= SINKER_BALL, "eta4, eta5 and eta6"));
    TRY(options_only_with(options, "--sinkers", many, "eta5 and eta6"));
    return options_only_with(options, "--centres", many, "eta5 and eta6");
}

static Status check_table_options(Option *const *options)
{
    const bool table = settings.table.grid || settings.table.profile;
    TRY(options_only_with(options, "--coordinates", table, "--grid and --profile"));
    TRY(options_only_with(options, "--column", table, "--grid and --profile"));
    return options_only_with(options, "--log", table, "--grid and --profile");
}

Status viscosity_source_parse(const Job *job, ViscositySource **result)
{
    EXPECT(settings.shape != NOT_GIVEN || settings.expression || settings.regions.count > 0 ||
               settings.table.grid || settings.table.profile,
           "name a source: --model, --expr, --region, --grid or --profile");
    TRY(check_model_options(job->options));
    TRY(check_table_options(job->options));
    EXPECT(settings.min <= settings.max, "--min %g is above --max %g", settings.min, settings.max);
    TRY(options_only_with(job->options, "--field", settings.expression != NULL, "--expr"));
    ViscositySource *source = *result = NEW(ViscositySource, 1);
    TRY(formulas_declare_fields());
    if (settings.expression)
        return formulas_parse("--expr", settings.expression, 1, &source->function);
    return table_source_from_options(&settings.table, "viscosity", &source->table);
}

static Status place_sinkers(ViscositySource *source, int *count)
{
    if (settings.centres) {
        SCOPED Source text = {0};
        TRY(source_read(settings.centres, &text));
        return centres_parse(&text, &source->centres, count);
    }
    *count = settings.shape >= SINKER_SMOOTH_BALLS ? settings.sinker_count : 0;
    source->centres = sinker_benchmark_centres(*count);
    return STATUS_OK;
}

static Status from_model(ViscositySource *source)
{
    const double usual_omega = settings.shape == SINKER_SMOOTH_CUBE ? 10 : 200;
    int count = 0;
    TRY(place_sinkers(source, &count));
    source->sinkers = (SinkerModel){settings.shape,
                                    settings.contrast,
                                    settings.omega > 0 ? settings.omega : usual_omega,
                                    settings.radius,
                                    count,
                                    source->centres};
    source->model = &source->sinkers;
    source->function = sinker_viscosity(source->model);
    return STATUS_OK;
}

static Status make_function(ViscositySource *source, const Job *job, const Mesh *mesh)
{
    if (settings.shape != NOT_GIVEN) {
        TRY(tool_protect(job, settings.centres));
        return status_agree(from_model(source));
    }
    if (settings.expression)
        return formulas_bind(job, mesh);
    if (settings.regions.count > 0)
        return regions_function(mesh, settings.regions.items, (int)settings.regions.count, true,
                                &source->function);
    // A lower clamp is the user's word on what a value of zero means.
    source->table->interpolation.positive = settings.min < 0;
    return table_source_function(source->table, job, mesh, &source->function);
}

Status viscosity_source_bind(ViscositySource *source, const Job *job, const Mesh *mesh)
{
    TRY(make_function(source, job, mesh));
    if (isfinite(settings.min) || isfinite(settings.max))
        source->function = function_clamp(source->function, settings.min, settings.max);
    return STATUS_OK;
}

void viscosity_source_destroy(ViscositySource *source)
{
    if (!source)
        return;
    function_destroy(source->function);
    formulas_release();
    table_source_destroy(source->table);
    memory_free(source->centres);
    memory_free(source);
}
