// The main kernels: how to run each, and how many bytes and operations it needs.
#pragma once

#include "tests/bench/kernels/workload.h"

// Per copy of a velocity node. A number that is stored counts twice, because its cache line is read
// first. Neighbours are taken to come from the cache. A multiply-add is two operations.
typedef struct {
    const char *name;
    void (*run)(void *workload);
    double numbers; // read and stored
    double flops;
    bool in_double;     // and not in the preconditioner's precision
    bool viscous;       // it also applies the viscous operator, whose cost is not in the above
    bool only_on_faces; // of the patches
} KernelModel;

// Ends with {0}.
extern const KernelModel KERNEL_MODELS[];

typedef struct {
    double bytes, flops;
    Precision precision;
} KernelCost;

// Of one run, on all ranks together.
KernelCost model_cost(const KernelModel *model, const Workload *workload);

// The viscous operator in double with its exchange: from a consistent field to a consistent one.
void run_whole_operator(void *workload);
