#include "tools/common/budget.h"

#include "base/parallel.h"
#include "tools/common/progress.h"

#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

static int ranks_on_machine = 1;

// OpenBLAS maps a buffer for each of its threads, and tries for ever if a `ulimit` forbids that.
// The function exists if it is the system's BLAS.
int openblas_get_num_threads(void) __attribute__((weak));
static const double OPENBLAS_BUFFER_BYTES = 129 << 20;

void budget_start(void)
{
    if (parallel_size() == 1)
        return;
    MPI_Comm machine;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &ranks_on_machine);
    MPI_Comm_free(&machine);
}

// Infinite if the file is missing or says "max".
static double limit_in_file(const char *path)
{
    char text[32] = "";
    FILE *file = fopen(path, "r");
    if (!file)
        return INFINITY;
    const double limit = fgets(text, sizeof text, file) ? strtod(text, NULL) : 0;
    fclose(file);
    return limit > 0 ? limit : INFINITY;
}

// The limits of a control group's ancestors hold too. This shortens `group`.
static double limit_of_group(const char *mount, char *group, const char *setting)
{
    double limit = INFINITY;
    for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
        *end = '\0';
        char path[2 * PATH_MAX];
        snprintf(path, sizeof path, "%s%s/%s", mount, group, setting);
        limit = fmin(limit, limit_in_file(path));
    }
    return limit;
}

// Batch systems and containers limit memory this way. A line is "0::GROUP" in version 2, and
// "N:memory:GROUP" in version 1.
static double control_group_limit(void)
{
    double limit = INFINITY;
    FILE *file = fopen("/proc/self/cgroup", "r");
    if (!file)
        return limit;
    for (char line[PATH_MAX], *group; fgets(line, sizeof line, file);) {
        line[strcspn(line, "\n")] = '\0';
        if (!strncmp(line, "0::", 3))
            limit = fmin(limit, limit_of_group("/sys/fs/cgroup", line + 3, "memory.max"));
        else if ((group = strstr(line, ":memory:")))
            limit = fmin(limit, limit_of_group("/sys/fs/cgroup/memory", strchr(group + 1, ':') + 1,
                                               "memory.limit_in_bytes"));
    }
    fclose(file);
    return limit;
}

static double process_limit(int resource)
{
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY
               ? (double)limit.rlim_cur
               : INFINITY;
}

// What is mapped but not resident, such as the libraries' unused pages, counts against `ulimit -v`.
static double idle_address_space(void)
{
    char text[128] = "", *rest = text;
    FILE *file = fopen("/proc/self/statm", "r");
    if (!file)
        return 0;
    const double mapped = fgets(text, sizeof text, file) ? strtod(text, &rest) : 0;
    fclose(file);
    return (mapped - strtod(rest, NULL)) * (double)sysconf(_SC_PAGESIZE);
}

// OpenBLAS's threads have started before main(), and only the environment can prevent them.
void budget_shed_threads(char **argv)
{
    const char *const name = "OPENBLAS_NUM_THREADS", *const asked = getenv(name);
    const bool limited = fmin(process_limit(RLIMIT_AS), process_limit(RLIMIT_DATA)) < INFINITY;
    const bool threaded = openblas_get_num_threads && openblas_get_num_threads() > 1;
    if (!limited || !threaded || (asked && !strcmp(asked, "1")))
        return;
    char program[PATH_MAX] = "";
    if (readlink("/proc/self/exe", program, sizeof program - 1) > 0 && setenv(name, "1", 1) == 0)
        execv(program, argv);
}

double tool_memory_available(void)
{
    const double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    const double share = fmin(physical, control_group_limit()) / ranks_on_machine;
    const double mappable =
        fmin(process_limit(RLIMIT_AS) - idle_address_space(), process_limit(RLIMIT_DATA));
    return fmin(share, fmax(0, mappable - (openblas_get_num_threads ? OPENBLAS_BUFFER_BYTES : 0)));
}

static Status check_memory(double bytes, const char *what)
{
    const double available = tool_memory_available();
    REQUIRE(bytes <= available, "%s needs about %s of memory%s, but only %s is available", what,
            format_bytes(bytes).text, parallel_size() > 1 ? " on one rank" : "",
            format_bytes(available).text);
    return STATUS_OK;
}

Status tool_require_memory(double bytes, const char *what)
{
    return status_agree(check_memory(bytes, what));
}
