#include "tools/common/budget.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "tools/common/blas_memory.h"
#include "tools/common/progress.h"

#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

// What predictions allow for a process that has loaded its libraries and done no work yet.
static const double IDLE_RESIDENT_BYTES = 27e6;

static int ranks_on_machine = 1;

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

// A size in /proc/self/status, such as "VmSize:", in bytes.
static double process_size(const char *key)
{
    double kibibytes = 0;
    FILE *file = fopen("/proc/self/status", "r");
    if (!file)
        return 0;
    for (char line[256]; fgets(line, sizeof line, file);)
        if (!strncmp(line, key, strlen(key)))
            kibibytes = strtod(line + strlen(key), NULL);
    fclose(file);
    return 1024 * kibibytes;
}

// Predictions are of resident memory. A ulimit also counts what is mapped and not resident, such as
// the libraries' unused pages and buffers.
static double resident_within_ulimit(void)
{
    if (!blas_memory_reserve())
        return 0;
    const double resident =
        fmin(process_size("VmRSS:"), IDLE_RESIDENT_BYTES + (double)memory_in_use());
    return fmax(0, resident + fmin(process_limit(RLIMIT_AS) - process_size("VmSize:"),
                                   process_limit(RLIMIT_DATA) - process_size("VmData:")));
}

double tool_memory_available(void)
{
    const double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    return fmin(fmin(physical, control_group_limit()) / ranks_on_machine, resident_within_ulimit());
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
