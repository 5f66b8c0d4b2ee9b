#include "tools/common/blas_memory.h"

#include "base/memory.h"
#include "base/status.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

// HDF5 and MPI crash if they find no memory as they start, so a first buffer must leave them some.
enum { BUFFER_BYTES = 129 << 20, START_BYTES = 48 << 20 };

// A build with OpenMP reads only the second.
static const char *const ONE_THREAD[] = {"OPENBLAS_NUM_THREADS=1", "OMP_NUM_THREADS=1"};

typedef int Threading(void);
typedef void Factorise(const char *triangle, const int *size, double *matrix, const int *stride,
                       int *status, size_t triangle_length);

// NULL unless OpenBLAS is loaded and memory is limited.
static Threading *limited_openblas(void)
{
    return memory_has_ulimit() ? (Threading *)dlsym(RTLD_DEFAULT, "openblas_get_parallel") : NULL;
}

static bool can_map(size_t bytes)
{
    void *trial = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return trial != MAP_FAILED && munmap(trial, bytes) == 0;
}

// Whether the first entry for the variable, which is the one that getenv() finds, is `setting`.
static bool has_setting(char **environment, const char *setting)
{
    const size_t name_length = strcspn(setting, "=") + 1;
    while (*environment && strncmp(*environment, setting, name_length) != 0)
        environment++;
    return *environment && !strcmp(*environment, setting);
}

static void restart_with_one_thread(char **argv, char **environment)
{
    size_t count = 0;
    while (environment[count])
        count++;
    SCOPED char **longer = NEW(char *, LENGTH(ONE_THREAD) + count + 1);
    memcpy(mempcpy(longer, ONE_THREAD, sizeof ONE_THREAD), environment, count * sizeof *longer);
    char program[PATH_MAX] = "";
    if (readlink("/proc/self/exe", program, sizeof program - 1) > 0)
        execve(program, argv, longer);
}

// The C library has not started yet, so setenv() would have no effect.
static void before_libraries(int argc, char **argv, char **environment)
{
    Threading *threading = limited_openblas();
    if (!threading)
        return;
    if (threading() &&
        !(has_setting(environment, ONE_THREAD[0]) && has_setting(environment, ONE_THREAD[1])))
        restart_with_one_thread(argv, environment);
    if (!can_map(BUFFER_BYTES + START_BYTES)) {
        dprintf(STDERR_FILENO,
                "%s: error: OpenBLAS needs 128 MiB to load; raise ulimit -v or ulimit -d\n",
                basename(argv[0]));
        _exit(STATUS_BAD_INPUT);
    }
}

// The dynamic linker calls these before the constructor of any shared library.
__attribute__((section(".preinit_array"),
               used)) static void (*const PREINIT)(int, char **, char **) = before_libraries;

bool blas_memory_reserve(void)
{
    static bool reserved;
    if (reserved || !limited_openblas())
        return true;
    if (!can_map(BUFFER_BYTES))
        return false;
    // Any factorisation takes the buffer, and OpenBLAS keeps it for later calls.
    Factorise *factorise = (Factorise *)dlsym(RTLD_DEFAULT, "dpotrf_");
    if (factorise)
        factorise("L", &(int){1}, &(double){1}, &(int){1}, &(int){0}, 1);
    reserved = true;
    return true;
}
