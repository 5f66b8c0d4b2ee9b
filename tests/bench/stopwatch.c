#include "tests/bench/stopwatch.h"

#include "base/parallel.h"
#include "base/timer.h"

#include <math.h>
#include <stdlib.h>

enum { ROUNDS = 5 };
static const double ROUND_SECONDS = 0.1;

static double time_round(void (*operation)(void *), void *context, int calls)
{
    MPI_Barrier(MPI_COMM_WORLD);
    const double start = timer_now();
    for (int call = 0; call < calls; call++)
        operation(context);
    return parallel_max(timer_now() - start) / calls;
}

static int compare(const void *a, const void *b)
{
    const double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

double stopwatch_seconds(void (*operation)(void *context), void *context)
{
    operation(context); // the first call faults the pages in
    const int calls = (int)ceil(ROUND_SECONDS / time_round(operation, context, 1));
    double seconds[ROUNDS];
    for (int r = 0; r < ROUNDS; r++)
        seconds[r] = time_round(operation, context, calls);
    qsort(seconds, ROUNDS, sizeof *seconds, compare);
    return seconds[ROUNDS / 2];
}
