// agca-memreport: the memory that a solve needs, beside the paper's model of it.
#include "base/parallel.h"
#include "coefficient/bodies.h"
#include "formats/io/path.h"
#include "formats/stage/mesh_file.h"
#include "mesh/parts.h"
#include "tools/common/solver_options.h"
#include "tools/memreport/tables.h"

#include <string.h>

enum { SIZES = 1, MAX_RANKS = 10000000, USUAL_LEVEL = 6 };

static struct {
    int ranks, cells, macros, level, bodies, storage, iterations;
    double unknowns, marked_share, interval;
    TextList conditions;
} settings = {.ranks = 1, .level = USUAL_LEVEL, .marked_share = 1};

static Option options[] = {
    {"--ranks", "N", "the ranks of the solve (default 1)", .integer = &settings.ranks, .min = 1,
     .max = MAX_RANKS},
    {"--iterations", "N", "those that the solve is expected to take (default: a guess)",
     .integer = &settings.iterations, .min = 1, .max = 1e7},
    {"--bc", "NAME=KIND", "as for agca-solve; a prescribed velocity takes memory",
     .texts = &settings.conditions},
    {"--checkpoint", "SECONDS", "as for agca-solve; so does a checkpoint",
     .real = &settings.interval, .positive = true},
    {"--cells", "N", "plan without a file, for a cube of N cells per side",
     .integer = &settings.cells, .min = 1, .max = 202, .group = SIZES},
    {"--macros", "N", "or for a mesh of N macros", .integer = &settings.macros, .min = 1,
     .max = MAX_MACROS, .group = SIZES},
    {"--unknowns", "N", "or for about N unknowns, like 1e12", .real = &settings.unknowns,
     .min = 100, .max = 1e15, .group = SIZES},
    {0},
};

static Option plan_options[] = {
    {"--level", "L", "of that plan (default 6)", .integer = &settings.level, .min = 1,
     .max = MAX_LEVEL},
    {"--c-agca", "C", "its share of macros that are marked and vary in viscosity (default 1)",
     .real = &settings.marked_share, .min = 0, .max = 1},
    {"--storage", "KIND", "its Galerkin storage: compact (default) or full",
     .choice = &settings.storage, .choices = STORAGE_NAMES, .choice_count = STORAGE_COUNT},
    {"--bodies", "N", "its stiff bodies, which set the default restart length (default 0)",
     .integer = &settings.bodies, .min = 0, .max = MAX_BODIES},
    {0},
};

static Status size_from_options(ProblemSize *size)
{
    const int level = settings.level;
    double macros = settings.cells ? PATHS * pow(settings.cells, 3) : settings.macros;
    if (settings.unknowns > 0)
        macros = fmax(1, round(PATHS * pow(ldexp(cbrt(settings.unknowns / 3.125) - 1, -level), 3)));
    EXPECT(macros <= MAX_MACROS,
           "that takes %.3g macros on level %d, and the limit is %d; raise --level", macros, level,
           MAX_MACROS);
    const double share = settings.marked_share;
    *size = (ProblemSize){.macros = macros,
                          .marked = share * macros,
                          .level = level,
                          .contrast = 1,
                          .body_count = settings.bodies,
                          .storage = settings.storage,
                          .varying = {share, share, share},
                          .viscosity_leaves = share * macros * (double)descendant_count(level)};
    size->unknowns = round(3 * plan_node_count(size, level) + plan_node_count(size, level - 1));
    return STATUS_OK;
}

static Status size_from_file(const Job *job, ProblemSize *size)
{
    OWNED(mesh) Mesh *mesh = NULL;
    TRY(mesh_file_read(job->input, &mesh));
    TRY(mesh_check_parts(mesh));
    OWNED(viscosity_summary) ViscositySummary *viscosity = NULL;
    TRY(viscosity_file_summary(job->input, mesh, &viscosity));
    return solver_problem_size(job->input, mesh, viscosity, size);
}

static void print_expectation(const Plan *plan, FILE *stream, Report *report)
{
    const int iterations =
        settings.iterations ? settings.iterations : plan_expected_iterations(plan);
    const double bytes = footprint_expect(plan, iterations).total;
    report_integer(report, "expected_iterations", iterations);
    report_integer(report, "expected_bytes", (int64_t)bytes);
    fprintf(stream,
            "\nThat is with the restart length filled. A solve of %s%d iterations takes %s.\n",
            settings.iterations ? "" : "the expected ", iterations, format_bytes(bytes).text);
}

static void print_report(const Job *job, const Plan *plan)
{
    const ProblemSize *size = &plan->size;
    const Settings *solver = &plan->settings;
    const double dofs = size->unknowns;
    const int restart = solver->krylov.restart;
    const Footprint footprint = footprint_predict(size, solver);
    report_integer(job->report, "predicted_bytes", (int64_t)footprint.total);
    report_integer(job->report, "dofs", (int64_t)dofs);
    report_integer(job->report, "macros", (int64_t)size->macros);
    report_number(job->report, "c_agca", size->marked / size->macros);
    report_integer(job->report, "ranks", size->ranks);
    report_integer(job->report, "restart", restart);

    // The tables make way for a report on standard output.
    FILE *stream = job->json_path && path_is_standard(job->json_path) ? stderr : stdout;
    fprintf(stream, "%.0f unknowns in %.0f macros on level %d; a vector is %s\n", dofs,
            size->macros, size->level, format_bytes(dofs * sizeof(double)).text);
    fprintf(stream, "c_AGCA %.3g, %s storage, restart %d, %d rank%s\n", size->marked / size->macros,
            STORAGE_NAMES[size->storage], restart, size->ranks, size->ranks == 1 ? "" : "s");
    tables_paper(size, restart, dofs, stream, job->report);
    tables_footprint(&footprint, size->ranks, dofs, stream, job->report);
    print_expectation(plan, stream, job->report);
}

static Status memreport(Job *job)
{
    const bool planned = settings.cells || settings.macros || settings.unknowns > 0;
    for (const Option *option = plan_options; option->name; option++)
        TRY(options_only_with(job->options, option->name, planned,
                              "--cells, --macros and --unknowns"));
    EXPECT(!planned || job->arguments.count == 0, "give either a file or a size, not both");
    TRY(planned ? tool_open(job, STAGE_NONE) : tool_open_any(job, STAGE_OPERATORS, STAGE_SOLUTION));

    ProblemSize size;
    TRY(planned ? size_from_options(&size) : size_from_file(job, &size));
    size.ranks = settings.ranks;
    size.checkpoints = settings.interval > 0;
    for (size_t c = 0; c < settings.conditions.count; c++)
        size.lifted = size.lifted || strstr(settings.conditions.items[c], "=velocity:") ||
                      strstr(settings.conditions.items[c], "=normal-velocity:");
    Plan plan;
    TRY(solver_plan(&size, INFINITY, &plan));
    if (parallel_rank() == 0)
        print_report(job, &plan);
    return STATUS_OK;
}

static const Tool TOOL = {
    .name = "agca-memreport",
    .usage = "[OPERATORS] [OPTION]...\n--cells N | --macros N | --unknowns N [OPTION]...",
    .summary =
        "Predict the peak memory of agca-solve by component, beside Table 1 of the paper. It "
        "takes a file from agca-coarsen, or just the size of a run that does not exist yet.",
    .examples = "  agca-memreport operators.hdf --ranks 2 --restart 30\n"
                "  agca-memreport --cells 2 --level 7 --c-agca 0.5 --memory-limit 16G\n"
                "  agca-memreport --unknowns 1e12 --level 8 --c-agca 0.03 --ranks 100000\n",
    .options = {options, plan_options, solver_options},
    .max_arguments = 1,
    .writes = WRITES_NOTHING,
    .run = memreport,
};

int main(int argc, char **argv)
{
    return tool_main(&TOOL, argc, argv);
}
