#include "tests/bench/kernels/machine.h"

#include "base/parallel.h"
#include "tests/bench/kernels/machine_kernels.h"
#include "tests/bench/stopwatch.h"

// The three arrays together are far larger than a core's share of any cache.
enum { TRIAD_ARRAY_BYTES = 128 << 20 };

static void run_triad(void *context)
{
    const Array *arrays = context;
    KERNELS(machine_kernels, PRECISION_DOUBLE)->triad(arrays[0], arrays[1], arrays[2]);
}

// A store first reads its cache line, so the triad moves four arrays where STREAM counts three.
static double measure_bandwidth(void)
{
    Array arrays[3];
    for (int a = 0; a < 3; a++) {
        arrays[a] = array_create(TRIAD_ARRAY_BYTES / sizeof(double[LANES]), PRECISION_DOUBLE);
        array_zero(arrays[a]); // pages that were never written would all be the same page
    }
    const double seconds = stopwatch_seconds(run_triad, arrays);
    for (int a = 0; a < 3; a++)
        array_destroy(&arrays[a]);
    return 4.0 * TRIAD_ARRAY_BYTES * parallel_size() / seconds;
}

typedef struct {
    Precision precision;
    double flops;
} Arithmetic;

static void run_arithmetic(void *context)
{
    Arithmetic *arithmetic = context;
    arithmetic->flops = KERNELS(machine_kernels, arithmetic->precision)->multiply_add();
}

Machine machine_measure(void)
{
    Machine machine = {.bytes_per_second = measure_bandwidth()};
    for (Precision precision = 0; precision < PRECISION_COUNT; precision++) {
        Arithmetic arithmetic = {precision, 0};
        const double seconds = stopwatch_seconds(run_arithmetic, &arithmetic);
        machine.flops_per_second[precision] = arithmetic.flops * parallel_size() / seconds;
    }
    return machine;
}
