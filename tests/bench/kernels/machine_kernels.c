#include "tests/bench/kernels/machine_kernels.h"

#include "base/kernel.h"

// Enough independent chains to hide the latency, and few enough for sixteen registers.
enum { CHAINS = 12, STEPS = 1 << 18 };

static void triad(Array a, Array b, Array c)
{
    vreal *out = a.data;
    const vreal *first = b.data, *second = c.data;
    for (size_t i = 0; i < PARTS * a.length; i++)
        out[i] = first[i] + 3 * second[i];
}

static double multiply_add(void)
{
    // Being volatile, it keeps the compiler from merging the chains or dropping them.
    static volatile vreal opaque;
    const vreal half = opaque + (real)0.5;
    vreal chain[CHAINS];
    for (int c = 0; c < CHAINS; c++)
        chain[c] = opaque;
    for (int step = 0; step < STEPS; step++) {
#pragma GCC unroll 12
        for (int c = 0; c < CHAINS; c++)
            chain[c] = half * chain[c] + half;
    }
    for (int c = 0; c < CHAINS; c++)
        opaque = chain[c] - 1; // zero again: the chains tend to one
    return 2.0 * CHAINS * STEPS * REGISTER_BYTES / sizeof(real);
}

const MachineKernels KERNEL_TABLE(machine_kernels) = {triad, multiply_add};
