// agca-classify: marks the macros that get Galerkin coarse operators.
#include "coefficient/marking.h"
#include "formats/stage/marks_file.h"
#include "formats/stage/mesh_file.h"
#include "formats/stage/viscosity_file.h"
#include "mesh/parts.h"
#include "tools/common/tool.h"

#include <float.h>

enum { RULES = 1 };

static struct {
    double nu, max_ratio;
    bool all, none;
} settings = {.max_ratio = DEFAULT_MAX_RATIO};

static Option options[] = {
    {"--max-ratio", "R",
     "mark a macro if the Galerkin and the direct coarse matrix of any of its elements differ by "
     "more than the factor R; this is the default rule, with R = 1.5",
     .real = &settings.max_ratio, .min = 1, .max = DBL_MAX, .group = RULES},
    {"--nu", "V", "mark a macro if the viscosity's gradient exceeds V in it, as in the paper",
     .real = &settings.nu, .min = 0, .max = DBL_MAX, .group = RULES},
    {"--all", NULL, "mark every macro: Galerkin coarsening", .flag = &settings.all, .group = RULES},
    {"--none", NULL, "mark no macro: direct coarsening", .flag = &settings.none, .group = RULES},
    {0},
};

// Names the rule in `marks`, and returns what it measures, if anything.
static const double *choose_rule(const Job *job, Marks *marks)
{
    if (settings.all || settings.none) {
        marks->rule = settings.all ? "all" : "none";
        return NULL;
    }
    const bool by_gradient = options_given(job->options, "--nu");
    marks->rule = by_gradient ? "nu" : "max-ratio";
    marks->threshold = by_gradient ? settings.nu : settings.max_ratio;
    return by_gradient ? marks->gradient : marks->ratio;
}

static void summarise(Report *report, const Marks *marks, int marked, int macros)
{
    report_integer(report, "macros", macros);
    report_integer(report, "marked", marked);
    report_number(report, "c_agca", (double)marked / macros);
    report_text(report, "rule", marks->rule);
    report_number(report, "threshold", marks->threshold);
    progress("marked %d of %d macros (%.1f %%) by --%s", marked, macros, 100.0 * marked / macros,
             marks->rule);
}

static Status classify(Job *job)
{
    TRY(tool_open(job, STAGE_VISCOSITY));
    OWNED(mesh) Mesh *mesh = NULL;
    TRY(mesh_file_read(job->input, &mesh));
    TRY(mesh_check_parts(mesh));
    int level = 0;
    TRY(viscosity_file_level(job->input, &level));
    OWNED(tiers) Tiers *tiers = viscosity_tiers(mesh, level);
    OWNED(viscosity) Viscosity *viscosity = NULL;
    TRY(viscosity_file_read(job->input, tiers, &viscosity));

    SCOPED double *ratio = marking_ratios(viscosity);
    SCOPED bool *marked = NEW(bool, mesh->macro_count);
    Marks marks = {.marked = marked, .gradient = viscosity->gradient, .ratio = ratio};
    const double *measure = choose_rule(job, &marks);
    int count = 0;
    for (int m = 0; m < mesh->macro_count; m++) {
        marked[m] = measure ? measure[m] > marks.threshold : settings.all;
        count += marked[m];
    }
    summarise(job->report, &marks, count, mesh->macro_count);
    return tool_note_output(job, marks_file_write(&job->output, mesh, &marks));
}

static const Tool TOOL = {
    .name = "agca-classify",
    .usage = "[VISCOSITY] [OPTION]...",
    .summary = "Mark the macro elements that get Galerkin coarse operators. The others are "
               "rediscretised on each level, which needs no storage but fails across jumps.",
    .examples = "  agca-classify viscosity.hdf -o marks.hdf\n"
                "  agca-classify viscosity.hdf --nu 10 --json marks.json -o marks.hdf\n",
    .options = {options},
    .max_arguments = 1,
    .run = classify,
};

int main(int argc, char **argv)
{
    return tool_main(&TOOL, argc, argv);
}
