// Maps memory as a threaded OpenBLAS does: a buffer for each thread while it loads, and one more at
// the first call. For LD_PRELOAD. Where OpenBLAS would hang, this ends the process.
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

typedef void Factorise(const char *, const int *, double *, const int *, int *, size_t);

int openblas_get_parallel(void);
Factorise dpotrf_; // NOLINT(readability-identifier-naming): the name is LAPACK's

static void map_buffer(void)
{
    if (mmap(NULL, 128 << 20, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) ==
        MAP_FAILED) {
        fputs("no buffer\n", stderr);
        _Exit(99);
    }
}

__attribute__((constructor)) static void load(void)
{
    const char *threads = getenv("OMP_NUM_THREADS");
    for (long t = threads ? strtol(threads, NULL, 10) : 8; t > 0; t--)
        map_buffer();
}

int openblas_get_parallel(void)
{
    return 2; // OpenMP
}

void dpotrf_(const char *triangle, const int *size, double *matrix, const int *stride, int *status,
             size_t length)
{
    static int calls;
    if (calls++ == 0)
        map_buffer();
    ((Factorise *)dlsym(RTLD_NEXT, "dpotrf_"))(triangle, size, matrix, stride, status, length);
}
