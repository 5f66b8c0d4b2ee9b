#include "tools/viscosity/source.h"

#include "coefficient/clamp.h"
#include "coefficient/expression.h"
#include "coefficient/regions.h"
#include "formats/grid_file.h"
#include "formats/text/centres.h"

enum { NOT_GIVEN = -1, SOURCES = 1, PLACEMENTS = 2 };

// With less of the mesh inside a table's range, the unit or the coordinates are probably wrong.
static const double LOW_COVERAGE = 0.5;

static struct {
    int shape, sinker_count;
    double contrast, omega, radius;
    const char *centres, *expression, *grid, *profile, *column;
    TextList regions;
    int coordinates;
    bool logarithmic;
    double min, max;
} settings = {.shape = NOT_GIVEN,
              .sinker_count = 8,
              .contrast = 1e6,
              .radius = 0.1,
              .coordinates = NOT_GIVEN,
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
    {"--grid", "FILE", "a grid in ASPECT's ASCII format or in HDF5", .text = &settings.grid,
     .group = SOURCES},
    {"--profile", "FILE", "a profile in depth or radius, in the same formats",
     .text = &settings.profile, .group = SOURCES},
    {"--coordinates", "KIND",
     "of a grid: cartesian or spherical; of a profile: depth or radius (default: as the file names "
     "them, or else the first)",
     .choice = &settings.coordinates, .choices = GRID_COORDINATES_NAMES,
     .choice_count = GRID_COORDINATES_COUNT},
    {"--column", "NAME",
     "the values' column, by name or number, or their HDF5 dataset (default: viscosity, or the "
     "only column)",
     .text = &settings.column},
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
    const bool table = settings.grid || settings.profile;
    TRY(options_only_with(options, "--coordinates", table, "--grid and --profile"));
    TRY(options_only_with(options, "--column", table, "--grid and --profile"));
    TRY(options_only_with(options, "--log", table, "--grid and --profile"));
    if (settings.coordinates == NOT_GIVEN)
        return STATUS_OK;
    const bool of_profile = settings.coordinates >= GRID_DEPTH;
    EXPECT(of_profile == (settings.profile != NULL), "--coordinates %s applies only to %s",
           GRID_COORDINATES_NAMES[settings.coordinates], of_profile ? "--profile" : "--grid");
    return STATUS_OK;
}

Status viscosity_source_check(const Job *job)
{
    EXPECT(settings.shape != NOT_GIVEN || settings.expression || settings.regions.count > 0 ||
               settings.grid || settings.profile,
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

static Status from_table(const Mesh *mesh, Function **function)
{
    const char *path = settings.grid ? settings.grid : settings.profile;
    OWNED(grid) Grid *grid = NULL;
    TRY(grid_file_read(path, settings.profile != NULL, settings.column, "viscosity", &grid));
    if (settings.coordinates != NOT_GIVEN)
        grid->coordinates = settings.coordinates;
    // A lower clamp is the user's word on what a value of zero means.
    const GridOptions options = {.positive = settings.min < 0, .logarithmic = settings.logarithmic};
    const Status status = grid_function(grid, mesh, options, function);
    if (status != STATUS_OK)
        return FAIL(status, "%s: %s", path, status_message());
    const double coverage = grid_coverage(grid, mesh);
    if (coverage < LOW_COVERAGE)
        progress_warning("in %s coordinates, '%s' covers only %.0f %% of the mesh; check its unit "
                         "of length and --coordinates",
                         GRID_COORDINATES_NAMES[grid->coordinates], path, 100 * coverage);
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
    return from_table(mesh, &source->function);
}

Status viscosity_source_create(const Job *job, const Mesh *mesh, ViscositySource **result)
{
    TRY(tool_protect(job, settings.centres));
    TRY(tool_protect(job, settings.grid));
    TRY(tool_protect(job, settings.profile));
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
