// OpenBLAS under `ulimit -v` or `-d`. It maps a buffer of 128 MiB for each of its threads, some
// while it loads and one at its first call. If a limit forbids that, it tries for ever or ends the
// process. So a limited program starts itself again without those threads, before main().
#pragma once

#include <stdbool.h>

// Has OpenBLAS map its last buffer now, if it is the system's BLAS and a limit is set. False if
// there is no room for the buffer: then no BLAS function may be called.
bool blas_memory_reserve(void);
