// The loops behind field/packing.h.
#pragma once

#include "field/field.h"

typedef struct {
    void (*pack)(Field field, Array packed);
    void (*unpack)(Array packed, Field field);
} PackingKernels;

DECLARE_KERNELS(PackingKernels, packing_kernels);
