// The loops behind machine.h.
#pragma once

#include "algebra/array.h"

typedef struct {
    // a = b + 3 c
    void (*triad)(Array a, Array b, Array c);
    // Multiplies and adds in registers for about a millisecond. Returns the count of operations.
    double (*multiply_add)(void);
} MachineKernels;

DECLARE_KERNELS(MachineKernels, machine_kernels);
