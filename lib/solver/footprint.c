// Our own arrays are counted. The sizes inside HYPRE, CHOLMOD and MPI are fits to measurements.
#include "solver/footprint.h"

#include "operator/elliptic.h"

const char *const FOOTPRINT_NAMES[FOOTPRINT_PARTS] = {"solution and load",  "FGMRES",
                                                      "fine operator",      "coarse operators",
                                                      "velocity cycle",     "coarsest grid",
                                                      "Schur complement",   "stiff bodies",
                                                      "mesh and exchange",  "program and libraries",
                                                      "set-up beyond these"};

const char *const PAPER_ROW_NAMES[PAPER_ROWS] = {"PDE", "FGMRES", "preconditioner", "fine grid",
                                                 "coarse grids"};
const char *const PAPER_COLUMN_NAMES[PAPER_COLUMNS] = {"matrix-based", "sparse GCA", "AGCA",
                                                       "AGCA stencils", "DCA"};

static const double PROCESS_BYTES = 35e6, HEAP_SLACK = 0.025;
static const double BYTES_PER_MACRO = 100, BYTES_PER_PATCH = 900;

typedef struct {
    const ProblemSize *size;
    const Settings *settings;
    TierShape shapes[MAX_LEVEL + 1];
    double share; // of a double that a number of the preconditioner takes
} Model;

// Of all ranks together.
static BatchCounts batches_on(const Model *model, int level)
{
    const TierShape shape = model->shapes[level];
    const BatchCounts each = plan_batches(model->size, shape);
    const double ranks = fmin(shape.ranks, plan_patch_count(model->size, shape.depth));
    return (BatchCounts){each.all * ranks, each.varying * ranks};
}

static int patch_level_of(const Model *model, int level)
{
    return level - model->shapes[level].depth;
}

// One number per copy of a node, in double.
static double scalar_bytes(const Model *model, int level)
{
    return batches_on(model, level).all * LANES * sizeof(double) *
           lattice_node_count(patch_level_of(model, level));
}

static double operator_bytes(const Model *model, int level, int components, Precision precision)
{
    const int patch_level = patch_level_of(model, level), ranks = model->shapes[level].ranks;
    const BatchCounts batches = batches_on(model, level);
    const double uniform = batches.all - batches.varying;
    return ranks *
               (double)elliptic_shared_bytes(patch_level, components, uniform / ranks, precision) +
           batches.varying *
               (double)elliptic_batch_bytes(patch_level, components, false, precision) +
           uniform * (double)elliptic_batch_bytes(patch_level, components, true, precision);
}

static double galerkin_bytes(const ProblemSize *size)
{
    const double elements =
        size->marked * (double)(descendant_count(size->level) - 1) / (CHILDREN - 1);
    return size->storage == STORAGE_FULL ? elements * sizeof(ElementMatrix) : 0;
}

// Nested dissection fills a factor in three dimensions like the power 4/3 of the nodes.
static double coarsest_bytes(const Model *model, int components)
{
    const double nodes = plan_node_count(model->size, model->settings->coarsest_level);
    const double blocks = components * components;
    if (model->settings->direct)
        return blocks * 100 * pow(nodes, 4.0 / 3);
    return blocks * 15 * nodes * (model->settings->coarse_method == ALGEBRAIC_SOR ? 16 : 40);
}

// A velocity's weight.
static double weight_bytes(const Model *model, int level, bool scalar)
{
    return (scalar ? 1 : 3) * model->share * scalar_bytes(model, level);
}

static double schur_bytes(const Model *model)
{
    const Settings *settings = model->settings;
    const int level = model->size->level;
    double bytes = weight_bytes(model, level, settings->scalar_weight) +
                   7 * model->share * scalar_bytes(model, level - 1);
    if (settings->z_method != Z_GEOMETRIC)
        return bytes + plan_node_count(model->size, level - 1) *
                           (settings->z_method == Z_AMG ? 1300 : 1000);
    for (int l = level - 1; l > settings->coarsest_level; l--)
        bytes += 4 * model->share * scalar_bytes(model, l) +
                 operator_bytes(model, l, 1, settings->krylov.precision);
    return bytes + coarsest_bytes(model, 1);
}

// On each level, curved batches have the positions in both precisions, and on the coarse ones the
// elements' resistance to spin. On a rank that has any, each operator sums into one batch of
// forces. Curved walls take a constraint for each node, of the velocity and of the pressure.
static double curvature_bytes(const Model *model)
{
    const ProblemSize *size = model->size;
    const Settings *settings = model->settings;
    double bytes = 0;
    for (int l = size->level; l >= settings->coarsest_level; l--) {
        const double all = batches_on(model, l).all, ranks = model->shapes[l].ranks;
        const double batches = fmin(all, ranks * ceil(size->curved * all / ranks));
        const bool coarse = l < size->level;
        const double constraints = size->curved_walls ? 2.5 : 0;
        const double forces = 3 * fmin(batches, ranks) * (coarse ? model->share : 1 + model->share);
        bytes += ((4.5 * batches + forces) / all + constraints) * scalar_bytes(model, l);
        if (coarse)
            bytes += batches * (double)elliptic_batch_bytes(patch_level_of(model, l), 3, false,
                                                            settings->krylov.precision);
    }
    return bytes;
}

// A rank has some 9 n^(2/3) of its n nodes on its surface, and a third more on the coarser levels.
// It shares those that are not on a wall. MPI keeps buffers for each neighbour.
static double exchange_bytes(const ProblemSize *size)
{
    const double per_shared_node = 185, per_neighbour = 130e3, most_neighbours = 26;
    const double surface = 12 * pow(plan_node_count(size, size->level) / size->ranks, 2.0 / 3);
    const double shared = surface * (1 - 1 / cbrt(size->ranks));
    const double neighbours = fmin(size->ranks - 1, most_neighbours);
    return size->ranks * (per_shared_node * shared + per_neighbour * neighbours);
}

// The iterate, its copy by shards, the rows of the file, and the viscosity for the view.
static double checkpoint_bytes(const ProblemSize *size, double vector)
{
    return size->checkpoints ? 4 * vector + size->viscosity_leaves * (sizeof(double) + 1) : 0;
}

// What only the set-up holds: the viscosity as read, and the factors of an assembled Z.
static double transient_bytes(const Model *model)
{
    const ProblemSize *size = model->size;
    const double leaves = size->viscosity_leaves + size->body_leaves;
    const double product =
        model->settings->z_method == Z_GEOMETRIC ? 0 : 1000 * plan_node_count(size, size->level);
    return leaves * (sizeof(double) + 1) + product;
}

static double subspace_bytes(const ProblemSize *size, const KrylovOptions *krylov)
{
    const int steps = MIN(krylov->restart, krylov->max_iterations);
    return size->unknowns * (double)((steps + 1) * precision_size(krylov->basis) +
                                     steps * precision_size(krylov->precision));
}

Footprint footprint_predict(const ProblemSize *size, const Settings *settings)
{
    const Precision precision = settings->krylov.precision;
    Model model = {size, settings, .share = (double)precision_size(precision) / sizeof(double)};
    plan_tiers(size, settings, model.shapes);
    const BatchCounts each = plan_batches(size, model.shapes[size->level]);
    const int level = size->level, n = 1 << (level - settings->depth);
    const double velocity = 3 * scalar_bytes(&model, level);
    const double vector = velocity + scalar_bytes(&model, level - 1);

    Footprint f = {{0}, 0};
    double *part = f.parts;
    part[FOOTPRINT_SYSTEM] =
        2 * vector + (size->lifted ? 2 * velocity : 0) + checkpoint_bytes(size, vector);
    part[FOOTPRINT_KRYLOV] = (1 + model.share) * vector + subspace_bytes(size, &settings->krylov);
    part[FOOTPRINT_FINE_OPERATOR] = operator_bytes(&model, level, 3, PRECISION_DOUBLE);
    if (precision != PRECISION_DOUBLE)
        part[FOOTPRINT_FINE_OPERATOR] +=
            operator_bytes(&model, level, 3, precision) + vector / each.all;
    part[FOOTPRINT_COARSE_OPERATORS] = galerkin_bytes(size);
    part[FOOTPRINT_CYCLE] = (settings->velocity_first ? 1 : 2) * model.share * velocity +
                            weight_bytes(&model, level, settings->scalar_smoother);
    for (int l = level - 1; l > settings->coarsest_level; l--) {
        part[FOOTPRINT_COARSE_OPERATORS] += operator_bytes(&model, l, 3, precision);
        part[FOOTPRINT_CYCLE] +=
            (size->storage == STORAGE_FULL ? 4 : 3) * 3 * model.share * scalar_bytes(&model, l) +
            weight_bytes(&model, l, settings->scalar_smoother);
    }
    part[FOOTPRINT_COARSEST] = coarsest_bytes(&model, 3);
    part[FOOTPRINT_SCHUR] = schur_bytes(&model);
    if (settings->deflate && size->body_count > 0)
        part[FOOTPRINT_BODIES] = fmin(100 * size->body_leaves, 1.25 * velocity);
    part[FOOTPRINT_LAYOUT] = size->ranks * size->macros * BYTES_PER_MACRO +
                             batches_on(&model, level).all * LANES * (BYTES_PER_PATCH + 70.0 * n);
    part[FOOTPRINT_LAYOUT] += exchange_bytes(size) + curvature_bytes(&model);
    part[FOOTPRINT_SET_UP] = fmax(0, transient_bytes(&model) - part[FOOTPRINT_KRYLOV] - vector);
    for (int p = 0; p < FOOTPRINT_PARTS; p++)
        f.total += part[p];
    part[FOOTPRINT_PROCESS] = size->ranks * PROCESS_BYTES + HEAP_SLACK * f.total;
    f.total += part[FOOTPRINT_PROCESS];
    return f;
}

Footprint footprint_expect(const Plan *plan, int iterations)
{
    Settings settings = plan->settings;
    const bool halved = plan_may_restart_early(plan) && !plan_has_sharp_bodies(&plan->size);
    settings.krylov.restart =
        MIN(settings.krylov.restart, halved ? iterations / 2 + 1 : iterations);
    return footprint_predict(&plan->size, &settings);
}

void footprint_fit_restart(const ProblemSize *size, double limit, int shortest, Settings *settings)
{
    while (settings->krylov.restart > shortest &&
           footprint_predict(size, settings).total * FOOTPRINT_MARGIN > limit)
        settings->krylov.restart--;
}

void footprint_paper_table(int restart, double marked_share,
                           double vectors[PAPER_ROWS][PAPER_COLUMNS])
{
    // (5.4) twice, (5.6) and (5.8).
    const double coarse[PAPER_COLUMNS] = {10.8, 10.8, 34 * marked_share, 5.4 * marked_share, 0};
    for (int c = 0; c < PAPER_COLUMNS; c++) {
        const double column[PAPER_ROWS] = {2, 2 + 2.0 * restart, 4, c == 0 ? 89.5 : 0, coarse[c]};
        for (int r = 0; r < PAPER_ROWS; r++)
            vectors[r][c] = column[r];
    }
}
