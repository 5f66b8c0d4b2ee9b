// agca-extract: tables of samples, surface stress, topography and geoid from a solution file.
#include "formats/io/path.h"
#include "formats/stage/mesh_file.h"
#include "formats/stage/solution_file.h"
#include "geometry/map.h"
#include "tools/extract/samples.h"
#include "tools/extract/spectrum.h"

enum { PLACES = 1, LINE_NUMBERS = 7, MAX_GRID = 100000 };

static struct {
    const char *points, *surface;
    double line[LINE_NUMBERS], depth;
    MapGrid grid;
    SpectrumOptions spectrum;
} settings;

static Option options[] = {
    {"--points", "FILE",
     "velocity, pressure and viscosity at the points of a table: x, y and z, or columns named lon, "
     "lat and depth",
     .text = &settings.points, .group = PLACES},
    {"--line", "X0,Y0,Z0,X1,Y1,Z1,N", "the same at N points from one end to the other",
     .real = settings.line, .count = LINE_NUMBERS, .group = PLACES},
    {"--map", "DEPTH",
     "the same on a regular grid at that depth; on a shell by longitude and latitude, with east, "
     "north and up components",
     .real = &settings.depth, .group = PLACES},
    {"--surface", "NAME",
     "velocity and normal stress at the nodes of a boundary, or on a --grid; with --density-jumps "
     "also the dynamic topography, and on a curved shell the geoid",
     .text = &settings.surface, .group = PLACES},
    {"--grid", "NX,NY", "the points of a map (default: 361,181 on a shell, and else 101,101)",
     .integer = settings.grid.counts, .count = 2, .min = 2, .max = MAX_GRID},
    {"--region", "X0,X1,Y0,Y1",
     "the extent of a map; on a shell west, east, south and north (default: all)",
     .real = (double *)settings.grid.region, .count = 4},
    {"--spectrum", "L",
     "on a curved shell, the spherical harmonics of both topographies and of the geoid, of degrees "
     "2 to L; with --surface they go to the report only",
     .integer = &settings.spectrum.degree, .min = 2, .max = MAX_DEGREE},
    {"--density-jumps", "TOP,BOTTOM", "across the upper and the lower wall, both positive",
     .real = settings.spectrum.jumps, .count = 2, .positive = true},
    {"--self-gravitation", NULL, "let both walls of a curved shell follow the changed potential",
     .flag = &settings.spectrum.self_gravitation},
    {0},
};

// What lives as long as the run.
typedef struct {
    Job *job; // borrowed
    PointList points;
    Mesh *mesh;
    Shards *macros;
    SolutionSummary summary;
    Solution *solution;
    Sides *wall;
    Sites sites;            // without `next`, the table is the spectrum
    Topography *topography; // optional
    Spectra *spectra;
} Run;

static void release(Run *run)
{
    spectra_destroy(run->spectra);
    topography_destroy(run->topography);
    sites_release(&run->sites);
    sides_destroy(run->wall);
    solution_destroy(run->solution);
    shards_destroy(run->macros);
    mesh_destroy(run->mesh);
    memory_free(run->points.rows.items);
}

static bool given(const char *name)
{
    return options_given((Option *[]){options, NULL}, name);
}

// The option that only a true shell can serve, or NULL.
static const char *needs_shell(void)
{
    return given("--spectrum")           ? "--spectrum"
           : given("--self-gravitation") ? "--self-gravitation"
                                         : NULL;
}

static Status check_options(const Job *job)
{
    const bool inside = settings.points || given("--line") || given("--map");
    const bool on_walls = settings.surface || given("--spectrum");
    EXPECT(inside || on_walls,
           "say what to extract: --points, --line, --map, --surface or --spectrum");
    EXPECT(!inside || !on_walls,
           "--spectrum goes alone or with --surface; run once for each table");
    const bool mapped = settings.surface || given("--map");
    TRY(options_only_with(job->options, "--grid", mapped, "--map or --surface"));
    TRY(options_only_with(job->options, "--region", mapped, "--map or --surface"));
    TRY(options_only_with(job->options, "--density-jumps", on_walls, "--surface or --spectrum"));
    EXPECT(given("--density-jumps") || !needs_shell(), "%s needs --density-jumps TOP,BOTTOM",
           needs_shell());

    const double count = settings.line[LINE_NUMBERS - 1];
    EXPECT(!given("--line") || (count >= 2 && count == floor(count)),
           "--line ends with the number of points, a whole number from 2 on, not %g", count);
    EXPECT(count <= MAX_ROWS, "--line asks for %.15g rows, and the limit is %d; take fewer points",
           count, MAX_ROWS);
    const double grid_rows = (double)settings.grid.counts[0] * settings.grid.counts[1];
    EXPECT(grid_rows <= MAX_ROWS,
           "--grid asks for %.0f rows, and the limit is %d; take fewer points, or one --region at "
           "a time",
           grid_rows, MAX_ROWS);
    for (int a = 0; a < 2; a++)
        EXPECT(!given("--region") || settings.grid.region[a][0] < settings.grid.region[a][1],
               "--region needs X0 < X1 and Y0 < Y1");
    const char *input = job->arguments.count ? job->arguments.items[0] : "-";
    EXPECT(!settings.points || !path_is_standard(settings.points) || !path_is_standard(input),
           "the points and the solution cannot both come from standard input");
    return STATUS_OK;
}

static Status read_points(PointList *points)
{
    SCOPED Source source = {0};
    TRY(source_read(settings.points, &source));
    return points_parse(&source, points);
}

static Status choose_wall(Run *run)
{
    int tag = WHOLE_BOUNDARY;
    TRY(mesh_find_boundary(run->mesh, settings.surface, &tag));
    run->wall = sides_create(run->mesh, tag);
    REQUIRE(run->wall->count > 0, "the boundary '%s' has no faces", settings.surface);
    if (given("--grid") || given("--region"))
        return sites_on_wall_map(run->wall, settings.surface, settings.grid, &run->sites);
    return sites_at_nodes(run->wall, settings.surface, run->summary.level, &run->sites);
}

static Status choose_sites(Run *run)
{
    const double *line = settings.line;
    if (settings.points) {
        TRY(status_agree(read_points(&run->points)));
        return sites_at_points(run->mesh, &run->points, &run->sites);
    }
    if (given("--map"))
        return sites_on_map(run->mesh, settings.grid, settings.depth, &run->sites);
    if (given("--line"))
        sites_on_line(run->mesh, (Vec3){{line[0], line[1], line[2]}},
                      (Vec3){{line[3], line[4], line[5]}}, (int)line[6], &run->sites);
    return settings.surface ? choose_wall(run) : STATUS_OK;
}

static Status read_solution(Run *run)
{
    run->macros = shards_in_order(run->mesh, 0);
    TRY(solution_file_read(run->job->input, run->macros, &run->solution));
    if (!settings.surface && !given("--spectrum"))
        return STATUS_OK;
    TRY(solution_file_read_walls(run->job->input, run->solution));
    REQUIRE(run->solution->walls,
            "this solution is from an older release, which did not store the stress on the walls; "
            "--points, --line and --map work on it. For the rest, repeat the agca-solve with "
            "--initial and this file, which takes few iterations or none");
    return STATUS_OK;
}

static Status find_spectra(Run *run)
{
    REQUIRE(mesh_true_shell(run->mesh, (double[2]){0}),
            "it needs a shell from agca-meshgen shell --curved");
    TRY(spectrum_compute(run->solution, run->topography, &settings.spectrum, &run->spectra));
    spectrum_report(run->spectra, run->job->report);
    return STATUS_OK;
}

// A wall's topography is worth having even where there can be no geoid.
static Status find_topography(Run *run)
{
    TRY(topography_create(run->solution, settings.spectrum.jumps, &run->topography));
    if (run->wall)
        TRY(topography_check(run->topography, run->wall, settings.surface));
    TRY(solution_file_read_mass(run->job->input, run->solution));
    if (needs_shell())
        return find_spectra(run);
    if (run->sites.spherical && find_spectra(run) != STATUS_OK)
        progress_warning("the table has no geoid: %s", status_message());
    if (!run->spectra)
        spectrum_warn_if_open(run->topography, run->wall, settings.surface);
    return STATUS_OK;
}

static Status write_samples(Run *run)
{
    OWNED(element_values) ElementValues *viscosity = NULL;
    TRY(viscosity_file_read_finest(run->job->input, run->macros, &viscosity));
    OWNED(prober)
    Prober *prober = prober_create(run->macros, run->solution, viscosity);
    const Sources sources = {prober, run->summary.converged, run->topography, run->spectra};
    return samples_write(run->job, &run->sites, &sources);
}

static Status extract(Job *job)
{
    __attribute__((cleanup(release))) Run run = {.job = job};
    TRY(check_options(job));
    // The report holds all of a spectrum, so it may take the table's place.
    if (given("--spectrum") && !settings.surface && !options_given(job->options, "--output") &&
        job->json_path && path_is_standard(job->json_path))
        job->output.path = NULL;
    TRY(tool_protect(job, settings.points));
    TRY(tool_open(job, STAGE_SOLUTION));
    TRY(mesh_file_read(job->input, &run.mesh));
    REQUIRE(!needs_shell() || mesh_true_shell(run.mesh, (double[2]){0}),
            "%s needs a shell from agca-meshgen shell --curved", needs_shell());
    TRY(solution_file_summary(job->input, &run.summary));
    report_bool(job->report, "converged", run.summary.converged);
    report_number(job->report, "residual", run.summary.residual);

    TRY(choose_sites(&run));
    TRY(read_solution(&run));
    if (given("--density-jumps"))
        TRY(find_topography(&run));
    if (run.sites.next)
        TRY(write_samples(&run));
    else if (job->output.path)
        TRY(spectrum_write(run.spectra, job->output.path, run.summary.converged));
    if (run.summary.converged)
        return STATUS_OK;
    return FAIL(STATUS_NOT_CONVERGED,
                "the solution has not converged: these are the values of iteration %d, with the "
                "residual %.2e; agca-solve --initial resumes it",
                run.summary.iterations, run.summary.residual);
}

static const Tool TOOL = {
    .name = "agca-extract",
    .usage = "[SOLUTION] [OPTION]...",
    .summary =
        "Extract samples, maps, surface stress, dynamic topography and the geoid from a file "
        "of agca-solve. The result is tab-separated text with a header row, for gnuplot or "
        "GMT. A table has at most 100 million rows. The exit status is 3 if the solution had not "
        "converged.",
    .examples =
        "  agca-extract solution.hdf --line 0.5,0.5,0,0.5,0.5,1,101\n"
        "  agca-extract earth.hdf --map 660e3 -o flow.tsv\n"
        "  agca-extract earth.hdf --surface outer --grid 361,181 --density-jumps 3300,5400\n"
        "  agca-extract earth.hdf --spectrum 8 --density-jumps 3300,5400 --self-gravitation\n",
    .options = {options},
    .max_arguments = 1,
    .writes = WRITES_TEXT,
    .run = extract,
};

int main(int argc, char **argv)
{
    return tool_main(&TOOL, argc, argv);
}
