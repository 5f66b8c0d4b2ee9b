// The memory of a solve, predicted from its size and settings, and the paper's model of it.
#pragma once

#include "solver/plan.h"

// Room to leave for the prediction's error when a run must stay below a limit.
#define FOOTPRINT_MARGIN 1.05

typedef enum {
    FOOTPRINT_SYSTEM,
    FOOTPRINT_KRYLOV,
    FOOTPRINT_FINE_OPERATOR,
    FOOTPRINT_COARSE_OPERATORS,
    FOOTPRINT_CYCLE,
    FOOTPRINT_COARSEST,
    FOOTPRINT_SCHUR,
    FOOTPRINT_BODIES,
    FOOTPRINT_LAYOUT,
    FOOTPRINT_PROCESS,
    FOOTPRINT_SET_UP, // what the set-up needs beyond all the others, if anything
    FOOTPRINT_PARTS,
} FootprintPart;

extern const char *const FOOTPRINT_NAMES[FOOTPRINT_PARTS];

// In bytes, summed over the ranks.
typedef struct {
    double parts[FOOTPRINT_PARTS];
    double total;
} Footprint;

// An upper bound: with the subspace at its full restart length.
Footprint footprint_predict(const ProblemSize *size, const Settings *settings);
// With the subspace that so many iterations fill.
Footprint footprint_expect(const Plan *plan, int iterations);

// Below this, restarted FGMRES stalls on all but the easiest problems.
enum { SHORTEST_AUTOMATIC_RESTART = 8 };

// Shortens the restart length until the solve fits into `limit` with that margin, or is `shortest`.
void footprint_fit_restart(const ProblemSize *size, double limit, int shortest, Settings *settings);

// Table 1 of the paper, in vectors of all unknowns.
enum { PAPER_ROWS = 5, PAPER_COLUMNS = 5 };
extern const char *const PAPER_ROW_NAMES[PAPER_ROWS];
extern const char *const PAPER_COLUMN_NAMES[PAPER_COLUMNS];

void footprint_paper_table(int restart, double marked_share,
                           double vectors[PAPER_ROWS][PAPER_COLUMNS]);
