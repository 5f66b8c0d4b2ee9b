// Writes the solution: at the end, at intervals, and when a signal asks for it.
#pragma once

#include "formats/solution_file.h"
#include "operator/stokes.h"
#include "solver/fgmres.h"
#include "tools/common/tool.h"

extern Option keeper_options[];

typedef struct {
    const Job *job; // borrowed, like `stokes`
    const Stokes *stokes;
    double started, last_saved, last_shown; // times
} Keeper;

// Checks the options, before any input is read. From here on SIGUSR1 does not end the process.
Status keeper_check(const Job *job);
Status keeper_check_level(int level);
bool keeper_checkpoints(void);

// Collective. From here on SIGTERM and SIGUSR1 only stop the iteration, so that it can be saved.
// The monitor also shows the progress.
KrylovMonitor keeper_start(Keeper *keeper, const Job *job, const Stokes *stokes);

// Collective. Does nothing without -o.
Status keeper_save(const Keeper *keeper, const Flow *flow, const SolutionSummary *summary);
