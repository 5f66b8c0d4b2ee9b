#include "tools/common/solver_options.h"

#include "formats/stage/operators_file.h"
#include "geometry/quality.h"
#include "solver/footprint.h"
#include "tools/common/progress.h"

static Request request = DEFAULT_REQUEST;
static double memory_limit = INFINITY;

Option solver_options[] = {
    {"--preset", "NAME",
     "default, the fastest robust solver; or paper, the paper's with nothing added",
     .choice = &request.preset, .choices = PRESET_NAMES, .choice_count = PRESET_COUNT},
    {"--tol", "T", "the relative residual to reach (default 1e-6)", .real = &request.tolerance,
     .positive = true, .min = 1e-30, .max = 1},
    {"--max-iterations", "N", "give up after N iterations (default 1000)",
     .integer = &request.max_iterations, .min = 0, .max = 1e7},
    {"--restart", "N", "the restart length of FGMRES (default: by the problem and the memory)",
     .integer = &request.restart, .min = 1, .max = 5000},
    {"--memory-limit", "SIZE",
     "the memory of all ranks together, like 16G; picks a restart length that fits",
     .bytes = &memory_limit},
    {"--precision", "NAME",
     "of the preconditioner and the Krylov bases: single or double (default: as each needs)",
     .choice = &request.precision, .choices = PRECISION_NAMES, .choice_count = PRECISION_COUNT},
    {"--degree", "N", "of the Chebyshev smoother for the velocity", .integer = &request.degree,
     .min = 1, .max = 50},
    {"--z-solver", "NAME",
     "for Z in BFBT: geometric, amg (one BoomerAMG cycle) or aggressive-amg (with CG)",
     .choice = &request.z_method, .choices = Z_METHOD_NAMES, .choice_count = Z_METHOD_COUNT},
    {"--no-bodies", NULL, "leave out the rigid motions of stiff bodies",
     .flag = &request.no_bodies},
    {"--coarsest-level", "L", "where the cycles end (default: by the size)",
     .integer = &request.coarsest_level, .min = 0, .max = MAX_LEVEL - 1},
    {"--depth", "D",
     "split each macro into 8^D patches for the kernels (default: by size and ranks)",
     .integer = &request.depth, .min = 0, .max = MAX_LEVEL - 1},
    {0},
};

Status solver_problem_size(const Chain *chain, const Mesh *mesh, const ViscositySummary *viscosity,
                           ProblemSize *size)
{
    OperatorsSummary operators;
    TRY(operators_file_summary(chain, mesh, &operators));
    *size = (ProblemSize){.macros = mesh->macro_count,
                          .marked = operators.marked_count,
                          .unknowns = plan_count_unknowns(mesh, viscosity->level),
                          .level = viscosity->level,
                          .contrast = viscosity->max / viscosity->min,
                          .curved = (double)mesh_count_curved(mesh) / mesh->macro_count,
                          .curved_walls = mesh_has_curved_walls(mesh),
                          .stretch = quality_stretch(mesh),
                          .body_count = operators.body_count,
                          .storage = operators.storage,
                          .body_leaves = (double)operators.body_leaf_count};
    for (int l = 0; l <= viscosity->level; l++)
        size->viscosity_leaves += (double)viscosity->leaf_count[l];
    plan_measure_variation(size, mesh, viscosity->variation);
    return STATUS_OK;
}

Status solver_plan(const ProblemSize *size, double available, Plan *plan)
{
    EXPECT(!request.no_bodies || request.preset != PRESET_PAPER,
           "--no-bodies has no effect with --preset paper");
    *plan = (Plan){*size, request, .memory = fmin(available, memory_limit)};
    Settings *settings = &plan->settings;
    TRY(plan_settings(size, &request, settings));
    const double patches = plan_patch_count(size, settings->depth);
    if (request.depth != AUTOMATIC && patches < size->ranks)
        progress_warning("at --depth %d, only %.0f of the %d ranks get a patch, and those need all "
                         "the memory",
                         settings->depth, patches, size->ranks);
    if (request.restart == AUTOMATIC)
        footprint_fit_restart(size, plan->memory, SHORTEST_AUTOMATIC_RESTART, settings);
    const double needed = footprint_predict(size, settings).total;
    REQUIRE(needed <= plan->memory,
            "this solve needs %s on %d rank%s with restart length %d, but %s %s",
            format_bytes(needed).text, size->ranks, size->ranks == 1 ? "" : "s",
            settings->krylov.restart,
            memory_limit <= available ? "--memory-limit is" : "the memory available is",
            format_bytes(plan->memory).text);
    return STATUS_OK;
}
