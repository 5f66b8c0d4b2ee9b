// bench-lone-rank RANKS CELLS LEVEL: the set-up that rank 0 of a large job does, alone.
//
// It runs the library's own code for a cube whose viscosity varies everywhere, from the macro mesh
// to a preconditioner, and applies that. Rank 0 has the longest set-up, since it calls METIS, but
// holds no gathered level. The viscosity is sampled where agca-solve would read it. The numbers
// that come out mean nothing, as the other ranks' terms of all sums are missing. It prints a report
// in JSON.
#include "base/parallel.h"
#include "base/timer.h"
#include "field/exchange.h"
#include "formula/expression.h"
#include "geometry/quality.h"
#include "meshgen/box.h"
#include "solver/plan.h"
#include "solver/preconditioner.h"
#include "tests/bench/lone_rank/absent.h"
#include "tools/common/report.h"

#include <stdio.h>
#include <stdlib.h>

enum { APPLICATIONS = 20 };

static const char VISCOSITY[] = "1 + 1e6 * x * y * z";

static Status plan_for(const Mesh *mesh, int level, Plan *plan)
{
    *plan = (Plan){.size = {.macros = mesh->macro_count,
                            .marked = mesh->macro_count,
                            .unknowns = plan_count_unknowns(mesh, level),
                            .level = level,
                            .ranks = parallel_size(),
                            .contrast = 1e6,
                            .stretch = quality_stretch(mesh),
                            .varying = {1, 1, 1}},
                   .request = DEFAULT_REQUEST};
    return plan_settings(&plan->size, &plan->request, &plan->settings);
}

static void time_iterations(const Stokes *stokes, const Preconditioner *preconditioner,
                            Precision precision, Report *report)
{
    Array product = stokes_vector(stokes);
    Array residual = array_create(product.length, precision);
    Array direction = array_create(product.length, precision);
    const Traffic before = *parallel_traffic();
    const double start = timer_now();
    for (int i = 0; i < APPLICATIONS; i++) {
        array_assign(residual, 1, stokes->rhs);
        preconditioner_apply(preconditioner, residual, direction, NULL);
        stokes_apply(stokes, direction, product);
    }
    const Traffic *now = parallel_traffic();
    report_number(report, "iteration_seconds", (timer_now() - start) / APPLICATIONS);
    report_number(report, "messages", (double)(now->messages - before.messages) / APPLICATIONS);
    report_number(report, "bytes_sent",
                  (double)(now->bytes_sent - before.bytes_sent) / APPLICATIONS);
    array_destroy(&product);
    array_destroy(&residual);
    array_destroy(&direction);
}

static void describe(const Plan *plan, const Stokes *stokes, Report *report)
{
    const Hierarchy *grids = stokes->hierarchy;
    report_number(report, "dofs", plan->size.unknowns);
    report_integer(report, "patches", stokes->velocity->domain->patch_count);
    report_integer(report, "depth", plan->settings.depth);
    report_integer(report, "neighbours", exchange_neighbour_count(stokes->velocity->exchange));
    report_open_array(report, "level_ranks");
    for (int l = grids->finest; l > grids->coarsest; l--)
        report_integer(report, NULL, grids->tiers->shards[l]->team);
    report_close(report);
}

static Status set_up_solver(const Plan *plan, const Problem *problem, double start, Report *report)
{
    OWNED(stokes) Stokes *stokes = NULL;
    TRY(stokes_create(problem, &stokes));
    InnerReport inner = {0};
    OWNED(preconditioner) Preconditioner *preconditioner = NULL;
    TRY(preconditioner_create(problem, stokes, &plan->settings, &inner, &preconditioner));
    report_number(report, "seconds", timer_now() - start);
    report_number(report, "peak_bytes", (double)memory_peak_resident());
    describe(plan, stokes, report);
    time_iterations(stokes, preconditioner, plan->settings.krylov.precision, report);
    return STATUS_OK;
}

static Status set_up(int cells, int level, Report *report)
{
    const double start = timer_now();
    OWNED(mesh) Mesh *mesh = NULL;
    TRY(box_create((int[]){cells, cells, cells}, (Vec3){{1, 1, 1}}, &mesh));
    OWNED(boundary) Boundary *boundary = NULL;
    TRY(boundary_create(mesh, NULL, 0, &boundary));
    Plan plan;
    TRY(plan_for(mesh, level, &plan));
    TierShape shapes[MAX_LEVEL + 1];
    plan_tiers(&plan.size, &plan.settings, shapes);
    OWNED(hierarchy) Hierarchy *grids = NULL;
    const double before_dealing = timer_now();
    TRY(hierarchy_create(mesh, NULL, level, plan.settings.coarsest_level, shapes, &grids));
    report_number(report, "dealing_seconds", timer_now() - before_dealing);

    OWNED(function) Function *function = NULL;
    TRY(expression_parse(VISCOSITY, &function));
    OWNED(viscosity) Viscosity *viscosity = NULL;
    TRY(viscosity_sample(grids->tiers, function, EVALUATION_ANALYTIC, NULL, &viscosity));
    SCOPED bool *marked = NEW(bool, mesh->macro_count);
    for (int m = 0; m < mesh->macro_count; m++)
        marked[m] = true;
    OWNED(galerkin) Galerkin *galerkin = galerkin_form(viscosity, marked, STORAGE_COMPACT);
    OWNED(bodies) Bodies *bodies = NULL;
    TRY(bodies_find(viscosity, &bodies));

    const Force force = {.field = {NULL, NULL, function}};
    const Problem problem = {
        grids, viscosity, galerkin, bodies,
        1,     boundary,  &force,   .vertical = &(Vertical){.up = {{0, 0, 1}}}};
    return set_up_solver(&plan, &problem, start, report);
}

int main(int argc, char **argv)
{
    int sizes[3] = {0};
    for (int a = 1; a < argc && argc == 4; a++)
        sizes[a - 1] = (int)strtol(argv[a], NULL, 10);
    if (sizes[0] < 1000 || sizes[1] < 1 || sizes[2] < 2 || sizes[2] > MAX_LEVEL) {
        fputs("usage: bench-lone-rank RANKS CELLS LEVEL, with 1000 ranks or more\n", stderr);
        return STATUS_BAD_USAGE;
    }
    memory_start();
    absent_ranks_pretend(sizes[0]);
    parallel_start();
    OWNED(report) Report *report = report_create();
    Status status = set_up(sizes[1], sizes[2], report);
    status = status == STATUS_OK ? report_write(report, "-") : status;
    if (status != STATUS_OK)
        fprintf(stderr, "bench-lone-rank: error: %s\n", status_message());
    parallel_stop();
    return status;
}
