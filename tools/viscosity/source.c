#include "tools/viscosity/source.h"

#include "formats/input/centres.h"
#include "function/clamp.h"
#include "function/expression.h"
#include "function/regions.h"
#include "tools/common/table_function.h"

enum { NOT_GIVEN = -1, SOURCES = 1, PLACEMENTS = 2 };

static struct {
    int shape, sinker_count;
    double contrast, omega, radius;
    const char *centres, *expression;
    TextList regions;
    TableSource table;
    bool logarithmic;
    double min, max;
} settings = {.shape = NOT_GIVEN,
              .sinker_count = 8,
              .contrast = 1e6,
              .radius = 0.1,
              .table = {.quantity = "viscosity", .coordinates = TABLE_AS_NAMED},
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
    {"--expr", "EXPR", "a formula in x, y, z and r", .text = &settings.expression,
     .group = SOURCES},
    {"--region", "TAG=VALUE", "the value in a region, by name or number; repeat it for each",
     .texts = &settings.regions, .group = SOURCES},
    {"--grid", "FILE", "a grid in ASPECT's ASCII format or in HDF5", .text = &settings.table.grid,
     .group = SOURCES},
    {"--profile", "FILE", "a profile in depth or radius, in the same formats",
     .text = &settings.table.profile, .group = SOURCES},
    {"--coordinates", "KIND",
     "of a grid: cartesian or spherical; of a profile: depth or radius (default: as the file names "
     "them, or else the first)",
     .choice = &settings.table.coordinates, .choices = GRID_COORDINATES_NAMES,
     .choice_count = GRID_COORDINATES_COUNT},
    {"--column", "NAME",
     "the values' column, by name or number, or their HDF5 dataset (default: viscosity, or the "
     "only column)",
     .text = &settings.table.column},
    {"--log", NULL, "interpolate a grid or profile in the logarithm of the viscosity",
     .flag = &settings.logarithmic},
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
    TRY(options_only_with(options, "--log", table, "--grid and --profile"));
    return table_source_check(&settings.table);
}

Status viscosity_source_check(const Job *job)
{
    EXPECT(settings.shape != NOT_GIVEN || settings.expression || settings.regions.count > 0 ||
               settings.table.grid || settings.table.profile,
           "name a source: --model, --expr, --region, --grid or --profile");
    TRY(check_model_options(job->options));
    TRY(check_table_options(job->options));
    EXPECT(settings.min <= settings.max, "--min %g is above --max %g", settings.min, settings.max);
    OWNED(function) Function *trial = NULL;
    return settings.expression ? expression_parse(settings.expression, &trial) : STATUS_OK;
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

static Status make_function(const Mesh *mesh, ViscositySource *source)
{
    if (settings.shape != NOT_GIVEN)
        return from_model(source);
    if (settings.expression)
        return expression_parse(settings.expression, &source->function);
    if (settings.regions.count > 0)
        return regions_function(mesh, settings.regions.items, (int)settings.regions.count, true,
                                &source->function);
    // A lower clamp is the user's word on what a value of zero means.
    const GridOptions options = {.positive = settings.min < 0, .logarithmic = settings.logarithmic};
    return table_source_function(&settings.table, mesh, options, &source->function);
}

Status viscosity_source_create(const Job *job, const Mesh *mesh, ViscositySource **result)
{
    TRY(tool_protect(job, settings.centres));
    TRY(tool_protect(job, settings.table.grid));
    TRY(tool_protect(job, settings.table.profile));
    OWNED(viscosity_source) ViscositySource *source = NEW(ViscositySource, 1);
    TRY(status_agree(make_function(mesh, source)));
    if (isfinite(settings.min) || isfinite(settings.max))
        source->function = function_clamp(source->function, settings.min, settings.max);
    *result = TAKE(source);
    return STATUS_OK;
}

void viscosity_source_destroy(ViscositySource *source)
{
    if (!source)
        return;
    function_destroy(source->function);
    memory_free(source->centres);
    memory_free(source);
}
