// agca-coarsen: forms the Galerkin operators of the marked macros, and finds the stiff bodies.
#include "base/parallel.h"
#include "formats/stage/marks_file.h"
#include "formats/stage/mesh_file.h"
#include "formats/stage/operators_file.h"
#include "formats/stage/viscosity_file.h"
#include "mesh/parts.h"
#include "tools/coarsen/print.h"
#include "tools/common/tool.h"

#include <limits.h>

static struct {
    int storage;
    bool no_bodies;
    int view_level;
    int element[3];
} settings = {.storage = STORAGE_COMPACT, .view_level = VIEW_LEVEL_DEFAULT};

static Option options[] = {
    {"--storage", "KIND",
     "compact (default): one number per coarse element; full: its 12x12 matrix, from the triple "
     "product",
     .choice = &settings.storage, .choices = STORAGE_NAMES, .choice_count = STORAGE_COUNT},
    {"--no-bodies", NULL, "do not look for stiff bodies", .flag = &settings.no_bodies},
    {"--view-level", "L",
     "the finest level that ParaView shows (default: as fine as 50000 cells allow)",
     .integer = &settings.view_level, .min = 0, .max = MAX_LEVEL},
    {"--print", "MACRO,LEVEL,ELEMENT",
     "print that element's matrix and write no file; the input may also be an operators file",
     .integer = settings.element, .count = 3, .min = 0, .max = INT_MAX},
    {0},
};

static Status print(Job *job)
{
    static const char *const WRITING[] = {"--output", "--no-bodies", "--view-level"};
    for (int o = 0; o < LENGTH(WRITING); o++)
        TRY(options_only_with(job->options, WRITING[o], false, "a run without --print"));
    job->output.path = NULL;
    TRY(tool_open_any(job, STAGE_MARKS, STAGE_OPERATORS));
    TRY(options_only_with(job->options, "--storage", chain_stage(job->input) == STAGE_MARKS,
                          "a marks file"));
    OWNED(mesh) Mesh *mesh = NULL;
    TRY(mesh_file_read(job->input, &mesh));
    const ElementAddress element = {settings.element[0], settings.element[1], settings.element[2]};
    return print_element_matrix(job->input, mesh, element, settings.storage);
}

// All coarse levels together have a seventh as many elements as the finest.
static Status require_room_for_matrices(const Job *job, const Shards *shards, const bool *marked,
                                        int level)
{
    double matrices = 0;
    for (int slot = 0; slot < shards->count; slot++)
        matrices += marked[shards_macro(shards, slot)] *
                    (double)descendant_count(level - shards->depth) / (CHILDREN - 1);
    const double bytes = matrices * sizeof(ElementMatrix);
    TRY(tool_require_memory(bytes, "--storage full"));
    return tool_require_room(job, STAGE_OPERATORS, parallel_sum(bytes), false);
}

static void summarise(Report *report, const Galerkin *galerkin, const Bodies *bodies)
{
    const int64_t bytes = operators_file_bytes(galerkin);
    report_text(report, "storage", STORAGE_NAMES[galerkin->storage]);
    report_integer(report, "bytes", bytes);
    report_integer(report, "bodies", bodies->count);
    progress("%s of Galerkin operators in %s storage; %d stiff %s",
             format_bytes((double)bytes).text, STORAGE_NAMES[galerkin->storage], bodies->count,
             bodies->count == 1 ? "body" : "bodies");
}

static Status coarsen(Job *job)
{
    if (options_given(job->options, "--print"))
        return print(job);
    TRY(tool_open(job, STAGE_MARKS));
    OWNED(mesh) Mesh *mesh = NULL;
    TRY(mesh_file_read(job->input, &mesh));
    TRY(mesh_check_parts(mesh));
    int level = 0;
    TRY(viscosity_file_level(job->input, &level));
    OWNED(tiers) Tiers *tiers = viscosity_tiers(mesh, level);
    SCOPED bool *marked = NULL;
    TRY(marks_file_read(job->input, mesh, &marked));
    if (settings.storage == STORAGE_FULL)
        TRY(require_room_for_matrices(job, tiers_finest(tiers), marked, level));
    OWNED(viscosity) Viscosity *viscosity = NULL;
    TRY(viscosity_file_read(job->input, tiers, &viscosity));

    OWNED(galerkin) Galerkin *galerkin = galerkin_form(viscosity, marked, settings.storage);
    OWNED(bodies) Bodies *bodies = NULL;
    if (settings.no_bodies)
        bodies = bodies_none(viscosity->values[level]);
    else
        TRY(bodies_find(viscosity, &bodies));
    summarise(job->report, galerkin, bodies);
    return tool_note_output(
        job, operators_file_write(&job->output, galerkin, bodies, settings.view_level));
}

static const Tool TOOL = {
    .name = "agca-coarsen",
    .usage = "[MARKS] [OPTION]...\n"
             "[MARKS|OPERATORS] --print MACRO,LEVEL,ELEMENT",
    .summary = "Form the Galerkin operators of the marked macro elements on all coarse levels, and "
               "find the stiff bodies. Neither depends on boundary conditions or forces, so one "
               "file serves many solves.",
    .examples = "  agca-coarsen marks.hdf -o operators.hdf\n"
                "  agca-coarsen marks.hdf --storage full -o operators.hdf\n"
                "  agca-coarsen operators.hdf --print 0,1,3\n",
    .options = {options},
    .max_arguments = 1,
    .run = coarsen,
};

int main(int argc, char **argv)
{
    return tool_main(&TOOL, argc, argv);
}
