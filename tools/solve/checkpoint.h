// Writes the solution: at the end, at intervals, and when a signal asks for it.
#pragma once

#include "algebra/fgmres.h"
#include "analysis/loading.h"
#include "formats/stage/solution_file.h"
#include "tools/common/tool.h"

extern Option checkpoint_options[];

typedef struct {
    const Job *job; // borrowed, like the next two
    const Stokes *stokes;
    const Loading *loading;
    double started, last_saved, last_shown; // times
} Checkpoint;

// Checks the options, before any input is read. From here on SIGUSR1 does not end the process.
Status checkpoint_check_options(const Job *job);
Status checkpoint_check_view(int level);
bool checkpoint_wanted(void);
// Collective. Refuses a solve whose output would find no room.
Status checkpoint_check_room(const Job *job, const Mesh *mesh, const ViscositySummary *viscosity,
                             const Force *force, const Vertical *vertical);

// Collective. From here on SIGTERM and SIGUSR1 only stop the iteration, so that it can be saved.
// The monitor also shows the progress.
KrylovMonitor checkpoint_start(Checkpoint *checkpoint, const Job *job, const Stokes *stokes,
                               const Loading *loading);

// Collective. Whether one of those signals has reached any rank.
bool checkpoint_signalled(void);

// Collective. Does nothing without -o.
Status checkpoint_save(const Checkpoint *checkpoint, const Flow *flow,
                       const SolutionSummary *summary);
