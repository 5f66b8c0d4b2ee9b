// The Stokes solver: FGMRES with a block-triangular preconditioner, which changes as the strategy
// advises.
#pragma once

#include "solver/strategy.h"
#include "stokes/stokes.h"

typedef struct Solver Solver;

// It borrows both.
Solver *solver_create(const Stokes *stokes, const Plan *plan);
void solver_destroy(Solver *solver);
DEFINE_OWNED(solver, Solver)

// Collective. Builds the preconditioner, which borrows any stored Galerkin matrices, and nothing
// else of the problem.
Status solver_prepare(Solver *solver, const Problem *problem);

// What a running solver asks of its caller. All of it is collective.
typedef struct {
    KrylovMonitor monitor;
    void (*changed)(const SolverRecord *record);
    // Calls solver_prepare() again. The problem's fine data is too large to keep just in case.
    Status (*prepare)(void *context);
    void *context;
} SolverHost;

// Collective. Improves x until it meets the rule of stopping.h.
Status solver_run(Solver *solver, const SolverHost *host, Array x, KrylovResult *result);

// After a run: whether the pressure bears most of the load.
bool solver_found_hydrostatic(const Solver *solver);
// Borrowed.
const SolverRecord *solver_record(const Solver *solver);
