// The two limits of this machine, measured on all ranks at once and summed over them.
#pragma once

#include "base/simd.h"

typedef struct {
    double bytes_per_second;                  // to and from main memory
    double flops_per_second[PRECISION_COUNT]; // in the selected instruction set
} Machine;

// Collective.
Machine machine_measure(void);
