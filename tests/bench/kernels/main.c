// bench-kernels: times the solver's kernels on the finest level of an operators file.
#include "base/parallel.h"
#include "formats/stage/mesh_file.h"
#include "tests/bench/kernels/machine.h"
#include "tests/bench/kernels/models.h"
#include "tests/bench/stopwatch.h"
#include "tools/common/solver_options.h"

static int simd = AUTOMATIC;
static bool operator_only;

static Option options[] = {
    {"--operator", NULL, "only time the viscous operator in double, with its exchange",
     .flag = &operator_only},
    {"--simd", "NAME", "the kernels: baseline, avx2 or avx512 (default: the widest that runs here)",
     .choice = &simd, .choices = SIMD_NAMES, .choice_count = SIMD_COUNT},
    {0},
};

static void time_operator(Workload *workload, Report *report)
{
    const double unknowns = 3 * (double)workload->velocity->global_node_count;
    const double rate = unknowns / stopwatch_seconds(run_whole_operator, workload);
    report_number(report, "unknowns_per_second", rate);
    progress("viscous operator with exchange: %.1f million unknowns per second", rate / 1e6);
}

// The limit that a kernel comes closer to is the one that bounds it.
static void time_kernel(const KernelModel *model, Workload *workload, const Machine *machine,
                        Report *report)
{
    const double seconds = stopwatch_seconds(model->run, workload);
    const KernelCost cost = model_cost(model, workload);
    const double of_bandwidth = cost.bytes / seconds / machine->bytes_per_second;
    const double of_arithmetic = cost.flops / seconds / machine->flops_per_second[cost.precision];
    const char *bound = of_bandwidth > of_arithmetic ? "bandwidth" : "arithmetic";
    const double share = fmax(of_bandwidth, of_arithmetic);
    report_open_object(report, model->name);
    report_number(report, "seconds", seconds);
    report_number(report, "bytes_per_second", cost.bytes / seconds);
    report_number(report, "flops_per_second", cost.flops / seconds);
    report_text(report, "precision", PRECISION_NAMES[cost.precision]);
    report_text(report, "bound", bound);
    report_number(report, "share", share);
    report_close(report);
    progress("%-22s %8.3f ms %4.0f %% of %s", model->name, 1e3 * seconds, 100 * share, bound);
}

static void time_kernels(Workload *workload, Report *report)
{
    const Machine machine = machine_measure();
    report_number(report, "bytes_per_second", machine.bytes_per_second);
    report_open_object(report, "flops_per_second");
    for (Precision precision = 0; precision < PRECISION_COUNT; precision++)
        report_number(report, PRECISION_NAMES[precision], machine.flops_per_second[precision]);
    report_close(report);
    progress("%.1f GB/s; %.1f Gflop/s in double, %.1f in single", machine.bytes_per_second / 1e9,
             machine.flops_per_second[PRECISION_DOUBLE] / 1e9,
             machine.flops_per_second[PRECISION_SINGLE] / 1e9);

    report_open_object(report, "kernels");
    for (const KernelModel *model = KERNEL_MODELS; model->name; model++)
        time_kernel(model, workload, &machine, report);
    report_close(report);
}

static Status run(Job *job)
{
    TRY(status_agree(simd == AUTOMATIC ? STATUS_OK : simd_select(simd)));
    TRY(tool_open(job, STAGE_OPERATORS));
    OWNED(mesh) Mesh *mesh = NULL;
    OWNED(viscosity_summary) ViscositySummary *summary = NULL;
    TRY(mesh_file_read(job->input, &mesh));
    TRY(viscosity_file_summary(job->input, mesh, &summary));

    ProblemSize size;
    Settings settings;
    TRY(solver_problem_size(job->input, mesh, summary, &size));
    size.ranks = parallel_size();
    TRY(plan_settings(&size, &(Request)DEFAULT_REQUEST, &settings));

    OWNED(shards) Shards *shards = NULL;
    TRY(partition_mesh(mesh, summary->variation, settings.depth, size.ranks, &shards));
    OWNED(domain) Domain *domain = domain_create(shards, summary->variation);
    Tiers tiers = {.level = size.level};
    tiers.shards[size.level] = shards;
    OWNED(viscosity) Viscosity *viscosity = NULL;
    OWNED(workload) Workload *workload = NULL;
    TRY(viscosity_file_read(job->input, &tiers, &viscosity));
    TRY(workload_create(domain, viscosity, settings.krylov.precision, &workload));

    report_text(job->report, "simd", SIMD_NAMES[simd_current()]);
    report_integer(job->report, "depth", settings.depth);
    report_number(job->report, "varying", workload->varying);
    (operator_only ? time_operator : time_kernels)(workload, job->report);
    return STATUS_OK;
}

static const Tool TOOL = {
    .name = "bench-kernels",
    .usage = "[OPERATORS] [OPTION]...",
    .summary = "Time the main kernels on the patches and in the precision that agca-solve would "
               "choose, against this machine's memory bandwidth and peak arithmetic rate.",
    .examples = "  mpirun -n 2 bench-kernels operators.hdf --json kernels.json\n",
    .options = {options},
    .max_arguments = 1,
    .writes = WRITES_NOTHING,
    .needs_mpi = true,
    .run = run,
};

int main(int argc, char **argv)
{
    return tool_main(&TOOL, argc, argv);
}
