#include "solver/strategy.h"

#include "geometry/quality.h"
#include "solver/footprint.h"

const char *const REMEDY_NAMES[REMEDY_COUNT] = {"none",           "pistons",        "robust-z",
                                                "longer-restart", "more-smoothing", "iterated-z",
                                                "double",         "give-up"};

// The residual has fallen by less than `gain` in so many iterations with the present
// preconditioner.
typedef struct {
    int iterations;
    double gain;
} Slowness;

// These were tuned on the sinkers and the regional models of the benchmark. A sound solve gains a
// digit in five to eight iterations, after a flat start of up to fifteen.
static const Slowness HESITANT = {2, 3}, STUCK = {15, 3}, SLOW = {20, 20}, STILL_SLOW = {30, 100},
                      STALLED = {25, 2}, HOPELESS = {200, 1.1};

// Of one iteration; see also arnoldi_cancellation(), which is about 3 for one sinker.
static const double BRISK_GAIN = 1.8, MILD_CANCELLATION = 30, HIGH_CANCELLATION = 300,
                    WILD_CANCELLATION = 1e4;

// In iterations: over how many the pace is taken, and how many a change needs to pay for itself.
enum { PACE = 4, SOON = 15 };
// Beyond this, orthogonalising costs more than a restart loses.
enum { LONGEST_RESTART = 150, MOST_SMOOTHING_RAISES = 2 };

static int count_of(const SolverRecord *record, Remedy remedy)
{
    int count = 0;
    for (size_t c = 0; c < record->changes.count; c++)
        count += record->changes.items[c].remedy == remedy;
    return count;
}

static bool is(Slowness slowness, const SolverRecord *record, const KrylovResult *progress)
{
    int since = 0;
    for (size_t c = 0; c < record->changes.count; c++)
        if (record->changes.items[c].remedy != REMEDY_LONGER_RESTART)
            since = record->changes.items[c].iteration;
    const double *now = &progress->history.items[progress->iterations];
    return progress->iterations - since >= slowness.iterations &&
           *now * slowness.gain > now[-slowness.iterations];
}

// What each of the last few iterations has gained, as a logarithm.
static double pace_of(const KrylovResult *progress)
{
    const double *now = &progress->history.items[progress->iterations];
    const int count = MIN(PACE, progress->iterations);
    return count > 0 ? log(now[-count] / *now) / count : 0;
}

// Whether that pace leads to the target in so many iterations.
static bool done_within(int iterations, const KrylovResult *progress)
{
    return progress->history.items[progress->iterations] * exp(-iterations * pace_of(progress)) <
           progress->target * progress->reference;
}

static bool z_has(ZEffort effort, const Settings *settings)
{
    return settings->z_method == Z_GEOMETRIC && settings->z_effort == effort;
}

// The most that a sound solve with Z leaves of its right-hand side. What it cannot see piles up in
// the Krylov vectors, and takes that share towards 1 some iterations before the residual stalls.
static double sound_leftover(const Plan *plan)
{
    if (plan->size.stretch > BAD_STRETCH)
        return 0.7;
    return plan->settings.on_z.degree > 1 && !plan_is_crowded(&plan->size) ? 0.25 : 0.45;
}

bool strategy_suspects_z(const SolverRecord *record, const KrylovResult *progress)
{
    return z_has(Z_PLAIN, &record->settings) && progress->iterations % 2 == 0 &&
           is(HESITANT, record, progress) && !done_within(SOON, progress);
}

// Memory -----------------------------------------------------------------------------------------

// What the remedies have taken.
static double added_memory(const SolverRecord *record)
{
    return record->inner.band.bytes + record->inner.z_amg_bytes + record->inner.pistons.bytes;
}

// The restart length that is no longer to be had back: the user's, or what has been used.
static int shortest_restart(const Plan *plan, const Settings *settings, int iterations)
{
    if (plan->request.restart != AUTOMATIC)
        return settings->krylov.restart;
    return MIN(settings->krylov.restart, MAX(SHORTEST_AUTOMATIC_RESTART, iterations));
}

static double spare_memory(const Plan *plan, const SolverRecord *record, int iterations)
{
    Settings settings = record->settings;
    settings.krylov.restart = shortest_restart(plan, &settings, iterations);
    return plan->memory - added_memory(record) -
           FOOTPRINT_MARGIN * footprint_predict(&plan->size, &settings).total;
}

double strategy_memory_bound(const Plan *plan, const SolverRecord *record)
{
    return footprint_predict(&plan->size, &record->settings).total + added_memory(record);
}

void strategy_settle(const Plan *plan, const KrylovResult *progress, SolverRecord *record)
{
    footprint_fit_restart(&plan->size, plan->memory - added_memory(record),
                          shortest_restart(plan, &record->settings, progress->iterations),
                          &record->settings);
}

// A restart halfway halves the subspace, which is most of the memory, and the work on it. It costs
// a brisk solve without outliers up to two iterations, and a large one saves more than their time.
bool strategy_restarts_early(const Plan *plan, const KrylovResult *progress)
{
    const bool first = progress->subspace == progress->iterations;
    return first && plan_may_restart_early(plan) && pace_of(progress) > log(BRISK_GAIN) &&
           progress->cancellation < MILD_CANCELLATION &&
           done_within(progress->subspace - 1, progress) && !done_within(PACE, progress);
}

// The remedies. Each returns whether it could change the settings. -------------------------------

static bool make_z_robust(const Plan *plan, int iterations, SolverRecord *record)
{
    Settings *settings = &record->settings;
    if (!z_has(Z_PLAIN, settings))
        return false;
    settings->z_effort = Z_ROBUST;
    settings->z_room = spare_memory(plan, record, iterations);
    return true;
}

static bool iterate_z(Settings *settings)
{
    if (!z_has(Z_ROBUST, settings))
        return false;
    settings->z_effort = Z_ITERATED;
    return true;
}

// Thin plates bend in ways that the coarse grids cannot, which leaves more to the smoother.
static bool smooth_more(const Plan *plan, int most_raises, SolverRecord *record)
{
    if (plan->request.preset == PRESET_PAPER || plan->request.degree != AUTOMATIC ||
        count_of(record, REMEDY_MORE_SMOOTHING) >= most_raises)
        return false;
    record->settings.after = polynomial_widened(record->settings.after, 2);
    record->settings.coarser = polynomial_widened(record->settings.coarser, 2);
    return true;
}

static bool lengthen_restart(const Plan *plan, SolverRecord *record)
{
    const int present = record->settings.krylov.restart;
    if (plan->request.preset == PRESET_PAPER || plan->request.restart != AUTOMATIC ||
        present >= LONGEST_RESTART)
        return false;
    record->settings.krylov.restart = MIN(2 * present, LONGEST_RESTART);
    footprint_fit_restart(&plan->size, plan->memory - added_memory(record), present,
                          &record->settings);
    return record->settings.krylov.restart > present;
}

static bool turn_to_double(const Plan *plan, SolverRecord *record)
{
    Settings wide = record->settings;
    if (plan->request.precision != AUTOMATIC || wide.krylov.basis == PRECISION_DOUBLE)
        return false;
    wide.krylov.precision = wide.krylov.basis = PRECISION_DOUBLE;
    const double memory = plan->memory - added_memory(record) - record->inner.pistons.bytes;
    footprint_fit_restart(&plan->size, memory, shortest_restart(plan, &wide, 0), &wide);
    if (footprint_predict(&plan->size, &wide).total > memory)
        return false;
    record->settings = wide;
    return true;
}

// The decisions ----------------------------------------------------------------------------------

static Remedy choose(const Plan *plan, const KrylovResult *progress, double z_leftover,
                     SolverRecord *record)
{
    Settings *settings = &record->settings;
    const bool slow = is(SLOW, record, progress), stalled = is(STALLED, record, progress);
    const bool rough = !plan->trusts_z && z_leftover > sound_leftover(plan);
    if (progress->subspace == settings->krylov.restart && lengthen_restart(plan, record))
        return REMEDY_LONGER_RESTART;
    if (done_within(SOON, progress))
        return REMEDY_NONE;
    // Pistons amplify rounding by the contrast, even when they are solved for.
    if (record->inner.pistons.count > 0 && is(STUCK, record, progress) &&
        turn_to_double(plan, record))
        return REMEDY_DOUBLE;
    // In a crowd the band is most of the mesh, and being slow is no reason to pay for it.
    if ((rough || (plan_is_crowded(&plan->size) ? stalled : slow)) &&
        make_z_robust(plan, progress->iterations, record))
        return REMEDY_ROBUST_Z;
    if (slow && smooth_more(plan, 1, record))
        return REMEDY_MORE_SMOOTHING;
    if (stalled && iterate_z(settings))
        return REMEDY_ITERATED_Z;
    if (stalled && turn_to_double(plan, record))
        return REMEDY_DOUBLE;
    if (is(STILL_SLOW, record, progress) && smooth_more(plan, MOST_SMOOTHING_RAISES, record))
        return REMEDY_MORE_SMOOTHING;
    const bool hopeless = plan->request.preset != PRESET_PAPER && is(HOPELESS, record, progress);
    return hopeless ? REMEDY_GIVE_UP : REMEDY_NONE;
}

static Remedy enter(Remedy remedy, const KrylovResult *progress, SolverRecord *record)
{
    if (remedy != REMEDY_NONE && remedy != REMEDY_GIVE_UP)
        LIST_PUSH(record->changes, (Change){progress->iterations, remedy});
    return remedy;
}

double strategy_room_for_pistons(const Plan *plan, const KrylovResult *progress,
                                 const SolverRecord *record)
{
    const bool suspected =
        record->settings.deflate && !record->inner.pistons.sought &&
        progress->cancellation >
            (is(STUCK, record, progress) ? HIGH_CANCELLATION : WILD_CANCELLATION);
    return suspected ? spare_memory(plan, record, progress->iterations) : 0;
}

Remedy strategy_enter_pistons(const KrylovResult *progress, SolverRecord *record)
{
    return enter(record->inner.pistons.count > 0 ? REMEDY_PISTONS : REMEDY_NONE, progress, record);
}

Remedy strategy_advise(const Plan *plan, const KrylovResult *progress, double z_leftover,
                       SolverRecord *record)
{
    const KrylovOptions *options = &record->settings.krylov;
    const double residual = progress->history.items[progress->iterations] / progress->reference;
    if (progress->iterations >= options->max_iterations || residual <= progress->target)
        return REMEDY_NONE;
    return enter(choose(plan, progress, z_leftover, record), progress, record);
}

Remedy strategy_advise_at_end(const Plan *plan, const KrylovResult *result, SolverRecord *record)
{
    const bool failed = result->end == KRYLOV_ROUNDING || result->end == KRYLOV_BREAKDOWN;
    const bool mended = failed && isfinite(result->residual) && turn_to_double(plan, record);
    return enter(mended ? REMEDY_DOUBLE : REMEDY_NONE, result, record);
}
