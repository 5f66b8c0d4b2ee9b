// What started this process, as its environment tells before MPI starts.
#pragma once

#include <stdbool.h>

typedef enum {
    LAUNCH_NONE,     // a shell or a script, even inside a batch job or an interactive one
    LAUNCH_ONE_RANK, // mpirun, srun or the like, for one rank, whose script may run several tools
    LAUNCH_JOB,      // the same, for a job that the process has to join
} Launch;

Launch launcher_kind(void);
// The number of processes that the launcher has started, or a lower bound if it does not tell.
int launcher_process_count(void);

// Removes the variables that would make MPI_Init() contact a launcher. A launcher serves each rank
// once, so of several programs in one rank's script only the first could start.
void launcher_disconnect(void);
