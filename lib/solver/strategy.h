// When a solve changes course, and how. All such decisions are made here.
//
// A solve starts with what is fastest on most problems. The strategy watches its residuals, and
// answers a stall by changing the settings, the cheapest likely remedy first. It changes none that
// the user has chosen, and stays within the plan's memory. It only computes: the ranks agree
// because they see the same numbers.
#pragma once

#include "solver/plan.h"

typedef enum {
    REMEDY_NONE,
    REMEDY_PISTONS,
    REMEDY_ROBUST_Z,
    REMEDY_LONGER_RESTART,
    REMEDY_MORE_SMOOTHING,
    REMEDY_ITERATED_Z,
    REMEDY_DOUBLE,
    REMEDY_GIVE_UP,
    REMEDY_COUNT,
} Remedy;

extern const char *const REMEDY_NAMES[REMEDY_COUNT];

// Whether the preconditioner changes so much that the old Krylov vectors would only be in the way.
static inline bool strategy_restarts(Remedy remedy)
{
    return remedy == REMEDY_PISTONS || remedy == REMEDY_ROBUST_Z || remedy == REMEDY_ITERATED_Z ||
           remedy == REMEDY_DOUBLE;
}

typedef struct {
    int iteration;
    Remedy remedy;
} Change;

// What a solve runs with, and how it came to that.
typedef struct {
    Settings settings;
    InnerReport inner;
    LIST(Change) changes;
} SolverRecord;

// Whether the next iteration should measure what a solve with Z leaves over.
bool strategy_suspects_z(const SolverRecord *record, const KrylovResult *progress);

// After an iteration: the bytes that pistons may take, if it is time to look for them; else 0.
double strategy_room_for_pistons(const Plan *plan, const KrylovResult *progress,
                                 const SolverRecord *record);
// Enters the remedy, if the record's `inner` says that there are any.
Remedy strategy_enter_pistons(const KrylovResult *progress, SolverRecord *record);

// After an iteration. `z_leftover` is that measure, or 0. A remedy is entered in the record, and
// its settings are changed; the solver has to follow them.
Remedy strategy_advise(const Plan *plan, const KrylovResult *progress, double z_leftover,
                       SolverRecord *record);
// The same after FGMRES has ended of its own accord.
Remedy strategy_advise_at_end(const Plan *plan, const KrylovResult *result, SolverRecord *record);

// Whether to restart now, although the subspace is not full, so that it grows no further.
bool strategy_restarts_early(const Plan *plan, const KrylovResult *progress);

// The prediction of the peak, with what the changes have added.
double strategy_memory_bound(const Plan *plan, const SolverRecord *record);

// Once the solver has followed: shortens the restart by the memory that Z has taken.
void strategy_settle(const Plan *plan, const KrylovResult *progress, SolverRecord *record);
