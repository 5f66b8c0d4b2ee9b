#include "solver/plan.h"

#include "field/patch_size.h"
#include "partition/refine.h"

#include <limits.h>

const char *const PRESET_NAMES[PRESET_COUNT] = {"default", "paper"};
const char *const Z_METHOD_NAMES[Z_METHOD_COUNT] = {"geometric", "amg", "aggressive-amg"};

enum {
    SMALL_COARSE_GRID = 3000, // unknowns; always cheap to factorise
    LARGEST_DIRECT = 16000,   // unknowns that one rank may factorise
    COARSE_SHARE = 800,       // a rank has at least so many fine unknowns for each of those
};

// Rounding the velocity of a moving stiff body exerts forces that grow, against the load, with the
// contrast and the resolution. Single precision slows FGMRES down once contrast times nodes exceeds
// this.
static const double SINGLE_PRECISION_LIMIT = 4e12;

// Unknowns from which on the Krylov vectors outgrow the caches, and the program itself.
static const double LARGE_PROBLEM = 1.5e6;

// The velocity's relative error is aimed at this many tolerances, but at no less than the second
// number. Where rounding forbids that, five times as much will do, or the third number.
static const double ERROR_PER_TOLERANCE = 200, LEAST_ERROR_AIM = 1e-5, ERROR_LIMIT = 1e-3;

static const double HARMLESS_STRETCH = 1.8, LARGEST_DEGREE_FACTOR = 10;

double plan_count_unknowns(const Mesh *mesh, int level)
{
    return 3 * mesh_refined_node_count(mesh, level) + mesh_refined_node_count(mesh, level - 1);
}

void plan_measure_variation(ProblemSize *size, const Mesh *mesh, const uint64_t *variation)
{
    for (int depth = 0; depth <= MAX_PLANNED_DEPTH; depth++) {
        const int64_t per_macro = descendant_count(depth);
        double count = 0;
        for (int m = 0; m < mesh->macro_count; m++) {
            const bool curved = mesh_macro_is_curved(mesh, m);
            for (int index = 0; index < per_macro && (curved || variation[m]); index++)
                count += curved || partition_varies(variation[m], depth, index);
        }
        size->varying[depth] = count / (size->macros * (double)per_macro);
    }
}

double plan_node_count(const ProblemSize *size, int level)
{
    return pow(ldexp(cbrt(size->macros / PATHS), level) + 1, 3);
}

// A smooth viscosity differs from element to element, so few of its leaves merge.
static bool is_smooth(const ProblemSize *size)
{
    return size->viscosity_leaves >= ldexp(size->macros, 3 * size->level) / 2;
}

bool plan_has_sharp_bodies(const ProblemSize *size)
{
    return size->body_count > 1 && !is_smooth(size);
}

bool plan_may_restart_early(const Plan *plan)
{
    return plan->request.preset != PRESET_PAPER && plan->request.restart == AUTOMATIC &&
           plan->size.unknowns > LARGE_PROBLEM;
}

// A fit to the sinkers of the benchmark, on the levels 4 to 6.
int plan_expected_iterations(const Plan *plan)
{
    const ProblemSize *size = &plan->size;
    const double levels = fmax(0, log2(size->unknowns / 1.1e5) / 3);
    double count = 18;
    if (size->body_count > 0 && !is_smooth(size))
        count = (size->body_count > 1 ? 23 : 16) * pow(1.33, levels);
    if (plan->request.preset == PRESET_PAPER)
        count *= 1.5;
    return (int)fmin(ceil(count * log(plan->request.tolerance) / log(1e-6)),
                     plan->request.max_iterations);
}

double plan_patch_count(const ProblemSize *size, int depth)
{
    return ldexp(size->macros, 3 * depth);
}

BatchCounts plan_batches(const ProblemSize *size, TierShape shape)
{
    const double patches = ceil(plan_patch_count(size, shape.depth) / shape.ranks);
    const double varying = size->varying[MIN(shape.depth, MAX_PLANNED_DEPTH)];
    return (BatchCounts){ceil(patches / LANES), ceil(patches * varying / LANES)};
}

// A smoothing step's time, in units of a node with uniform viscosity. Smaller patches fill the
// lanes and isolate the variation, but repeat more nodes. The two factors are fits to the kernels'
// times.
static double step_cost(const ProblemSize *size, int level, TierShape shape)
{
    const double varying_cost = 0.65, shared_cost = 1;
    const int n = 1 << (level - shape.depth);
    const double nodes = lattice_node_count(level - shape.depth), skin = 2.0 * n * n + 2;
    const BatchCounts batches = plan_batches(size, shape);
    return batches.all * (nodes + shared_cost * skin) + varying_cost * batches.varying * nodes;
}

static int choose_depth(const ProblemSize *size, int level, int ranks, int deepest)
{
    int best = MIN(patch_least_depth(level), MAX(0, deepest));
    for (int depth = best + 1; depth <= deepest && plan_patch_count(size, depth) <= MAX_MACROS;
         depth++)
        if (step_cost(size, level, (TierShape){depth, ranks}) <
            step_cost(size, level, (TierShape){best, ranks}))
            best = depth;
    return best;
}

// A level that is smoothed needs patches with a coarser level inside. The coarsest stays where it
// is restricted to, since its solver gathers it.
void plan_tiers(const ProblemSize *size, const Settings *settings, TierShape shapes[])
{
    TierShape shape = shapes[size->level] = (TierShape){settings->depth, size->ranks};
    for (int l = size->level - 1; l > settings->coarsest_level; l--) {
        const int ranks = hierarchy_ranks_for(plan_node_count(size, l), shape.ranks);
        if (ranks < shape.ranks || shape.depth == l)
            shape = (TierShape){choose_depth(size, l, ranks, MIN(shape.depth, l - 1)), ranks};
        shapes[l] = shape;
    }
    shapes[settings->coarsest_level] = shape;
}

// A finer coarsest grid saves iterations, as long as its factor is small beside a rank's work.
static int choose_coarsest_level(const ProblemSize *size)
{
    const double per_rank = 3 * plan_node_count(size, size->level) / size->ranks;
    const double limit = fmin(LARGEST_DIRECT, fmax(SMALL_COARSE_GRID, per_rank / COARSE_SHARE));
    int level = 0;
    while (level + 1 < size->level && 3 * plan_node_count(size, level + 1) <= limit)
        level++;
    return level;
}

static int choose(int wish, int automatic)
{
    return wish == AUTOMATIC ? automatic : wish;
}

static Settings paper_settings(void)
{
    return (Settings){
        .krylov = {.restart = 50, .precision = PRECISION_DOUBLE, .basis = PRECISION_DOUBLE},
        .coarse_method = ALGEBRAIC_SOR,
        .coarse_tolerance = 1e-6,
        .before = {3, 15},
        .after = {3, 15},
        .schur_scale = 1,
        .coarser = {3, 15},
        .wall_weight = 1,
        .on_z = Z_STEP,
        .on_laplacian = {2, 8},
        .z_method = Z_AGGRESSIVE_AMG};
}

// On stretched elements the coarse grid misses a range of eigenvalues that grows with the square of
// the stretch, and a polynomial covers that at a degree that grows with the stretch.
static Polynomial for_stretch(Polynomial polynomial, double stretch)
{
    return polynomial_widened(polynomial,
                              fmin(fmax(1, stretch / HARMLESS_STRETCH), LARGEST_DEGREE_FACTOR));
}

static Settings default_settings(const ProblemSize *size)
{
    const bool single =
        size->contrast * plan_node_count(size, size->level) < SINGLE_PRECISION_LIMIT;
    const bool several = size->body_count > 1;
    const Polynomial smoother = plan_is_crowded(size) ? (Polynomial){6, 35} : (Polynomial){5, 22};
    return (Settings){.krylov = {.restart = several ? 50 : 30,
                                 .precision = single ? PRECISION_SINGLE : PRECISION_DOUBLE,
                                 .basis = PRECISION_SINGLE},
                      .velocity_first = true,
                      .direct = true,
                      .coarse_method = ALGEBRAIC_LEAN_AMG,
                      .coarse_tolerance = 0.1,
                      .after = for_stretch(smoother, size->stretch),
                      .coarser = for_stretch(smoother, size->stretch),
                      .scalar_smoother = size->stretch < HARMLESS_STRETCH,
                      .deflate = true,
                      .schur_scale = 0.5,
                      .scalar_weight = true,
                      .wall_weight = 2,
                      .z_method = Z_GEOMETRIC,
                      .on_z = several ? Z_TWO_STEPS : Z_STEP,
                      .on_laplacian = for_stretch((Polynomial){4, 20}, size->stretch)};
}

Status plan_settings(const ProblemSize *size, const Request *request, Settings *settings)
{
    Settings s = request->preset == PRESET_PAPER ? paper_settings() : default_settings(size);
    s.krylov = (KrylovOptions){request->tolerance,
                               request->max_iterations,
                               choose(request->restart, s.krylov.restart),
                               choose(request->precision, s.krylov.precision),
                               choose(request->precision, s.krylov.basis),
                               .error_limit = 0};
    if (request->preset != PRESET_PAPER) {
        s.krylov.error_aim = fmax(ERROR_PER_TOLERANCE * request->tolerance, LEAST_ERROR_AIM);
        s.krylov.error_limit = fmax(5 * s.krylov.error_aim, ERROR_LIMIT);
    }
    s.krylov.restart = MAX(1, MIN(s.krylov.restart, s.krylov.max_iterations));
    s.before.degree = s.before.degree > 0 ? choose(request->degree, s.before.degree) : 0;
    s.after.degree = choose(request->degree, s.after.degree);
    s.coarser.degree = choose(request->degree, s.coarser.degree);
    s.deflate = s.deflate && !request->no_bodies;
    s.z_method = choose(request->z_method, s.z_method);
    s.z_tolerance = s.z_method == Z_AGGRESSIVE_AMG ? sqrt(request->tolerance) : 0;

    // The pressure needs one refinement inside a patch to fill in its corners.
    s.depth = choose(request->depth, choose_depth(size, size->level, size->ranks, size->level - 2));
    s.coarsest_level = choose(request->coarsest_level, choose_coarsest_level(size));
    s.direct = s.direct && 3 * plan_node_count(size, s.coarsest_level) <= LARGEST_DIRECT;
    *settings = s;
    if (MAX(s.depth, s.coarsest_level) >= size->level)
        return FAIL(STATUS_BAD_USAGE,
                    "the coarsest level, %d, and the patches' depth, %d, must be below the "
                    "problem's level, %d",
                    s.coarsest_level, s.depth, size->level);
    REQUIRE(plan_patch_count(size, s.depth) <= MAX_MACROS,
            "level %d splits the mesh into %.3g patches, and the limit is %d", size->level,
            plan_patch_count(size, s.depth), MAX_MACROS);
    const double copies = plan_batches(size, (TierShape){s.depth, size->ranks}).all * LANES *
                          lattice_node_count(size->level - s.depth);
    REQUIRE(copies <= INT_MAX,
            "one rank would hold %.3g nodes, and the limit is %d; use more ranks", copies, INT_MAX);
    TRY(assembled_check_elliptic(plan_node_count(size, s.coarsest_level), size->ranks));
    return s.z_method == Z_GEOMETRIC
               ? STATUS_OK
               : assembled_check_z(plan_node_count(size, size->level), size->ranks);
}
