#include "base/launcher.h"

#include "base/memory.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// A launcher is known by a variable that it sets. `size` holds its number of processes, if set.
typedef struct {
    const char *mark, *size;
    bool from_slurm; // srun may have set the mark
} Launcher;

// The first match counts. Those that can run inside a step of Slurm, and inherit its variables,
// come first.
static const Launcher LAUNCHERS[] = {
    {"OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_SIZE", false}, // Open MPI
    {"MV2_COMM_WORLD_SIZE", "MV2_COMM_WORLD_SIZE", false},   // MVAPICH
    {"PMI_PORT", NULL, false},                               // Hydra with -pmi-port
    {"MPI_LOCALNRANKS", "PMI_SIZE", false},                  // Hydra, of MPICH and Intel MPI
    {"FLUX_TASK_RANK", "FLUX_JOB_SIZE", false},
    {"ALPS_APP_PE", NULL, false}, // Cray's aprun
    {"PMI_FD", "PMI_SIZE", true},
    {"PMI_RANK", "PMI_SIZE", true},
    {"PMIX_RANK", NULL, true},
};

// Prefixes of the variables through which MPI finds its launcher.
static const char *const CONNECTION[] = {"PMI_FD=",
                                         "PMI_PORT=",
                                         "PMI_ID=",
                                         "PMI_RANK=",
                                         "PMI_SIZE=",
                                         "PMI_JOBID=",
                                         "PMIX_RANK=",
                                         "PMIX_NAMESPACE=",
                                         "PMIX_ID=",
                                         "PMIX_SERVER_",
                                         "PMIX_GDS_MODULE=",
                                         "OMPI_MCA_ess=",
                                         "OMPI_MCA_ess_base_",
                                         "OMPI_MCA_pmix=",
                                         "OMPI_MCA_orte_launch=",
                                         "OMPI_MCA_orte_hnp_uri=",
                                         "OMPI_MCA_orte_local_daemon_uri=",
                                         "OMPI_MCA_orte_jobfam_session_dir=",
                                         "SLURM_STEP_ID=",
                                         "SLURM_STEPID=",
                                         "FLUX_JOB_ID="};

// 0 if there is no such variable.
static int number_in(const char *variable)
{
    const char *text = variable ? getenv(variable) : NULL;
    return text ? (int)strtol(text, NULL, 10) : 0;
}

static bool starts_with(const char *text, const char *prefix)
{
    return !strncmp(text, prefix, strlen(prefix));
}

static bool has_terminal(void)
{
    const int terminal = open("/dev/tty", O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (terminal >= 0)
        close(terminal);
    return terminal >= 0;
}

// Whether Slurm's variables describe the shell of `srun --pty bash`, and not this process. A second
// srun in that shell passes SLURM_PTY_PORT on, but its tasks have no terminal. And the shell,
// unlike a wrapper such as `srun --pty time TOOL`, gives each command a process group of its own.
static bool in_interactive_step(void)
{
    const pid_t task = number_in("SLURM_TASK_PID");
    const bool is_task =
        task > 0 && getsid(task) == getsid(0) && (getpgid(task) == getpgrp() || !has_terminal());
    return getenv("SLURM_PTY_PORT") && !is_task;
}

// The number of processes: 0 without a launcher, and -1 if the launcher does not tell.
static int job_size(void)
{
    const char *pmix_job = getenv("PMIX_NAMESPACE");
    const bool other_pmix = pmix_job && !starts_with(pmix_job, "slurm.");
    const bool interactive = !other_pmix && in_interactive_step();
    const int tasks = other_pmix || interactive ? 0 : number_in("SLURM_STEP_NUM_TASKS");
    for (const Launcher *l = LAUNCHERS; l < LAUNCHERS + LENGTH(LAUNCHERS); l++) {
        if (!getenv(l->mark) || (l->from_slurm && interactive))
            continue;
        const int size = number_in(l->size);
        return size > 0 ? size : l->from_slurm && tasks > 0 ? tasks : -1;
    }
    return tasks > 1 ? tasks : 0;
}

Launch launcher_kind(void)
{
    const int size = job_size();
    if (size == 0)
        return LAUNCH_NONE;
    return size == 1 && number_in("SLURM_TASK_PID") != getpid() ? LAUNCH_ONE_RANK : LAUNCH_JOB;
}

int launcher_process_count(void)
{
    const int size = job_size();
    return size >= 0 ? size : number_in("MPI_LOCALNRANKS");
}

static bool is_connection(const char *entry)
{
    for (int c = 0; c < LENGTH(CONNECTION); c++)
        if (starts_with(entry, CONNECTION[c]))
            return true;
    return false;
}

void launcher_disconnect(void)
{
    char **kept = environ;
    for (char **entry = environ; *entry; entry++)
        if (!is_connection(*entry))
            *kept++ = *entry;
    *kept = NULL;
}
