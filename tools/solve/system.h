// The discrete system of one level and its solver, made from the files and the options.
#pragma once

#include "analysis/loading.h"
#include "formats/stage/viscosity_file.h"
#include "solver/solver.h"
#include "tools/solve/physics.h"

// What all levels share. It is borrowed.
typedef struct {
    const Job *job;
    const Mesh *mesh;
    const ViscositySummary *viscosity;
    const Physics *physics;
} Model;

typedef struct {
    Model model;
    Plan plan;
    Hierarchy *hierarchy;
    Galerkin *galerkin;
    Stokes *stokes;
    Loading *loading; // only for an output
    Solver *solver;
    Array x;
} System;

// Collective. Makes the rest from the model and the plan. The plan's level may be below the file's;
// the problem is then the one that agca-viscosity would have made on that level.
Status system_set_up(System *system);
// Collective. Improves `x`. `changed` is told of each change of course.
Status system_solve(System *system, KrylovMonitor monitor, void (*changed)(const SolverRecord *),
                    KrylovResult *result);
// Frees all but the model and the plan. It may be called again.
void system_release(System *system);
