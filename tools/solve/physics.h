// The options that give the force and the boundary conditions.
#pragma once

#include "function/sinker.h"
#include "operator/stokes.h"
#include "tools/solve/walls.h"

extern Option physics_options[];

typedef struct {
    Force force;
    Vertical *vertical; // NULL if no background is to be looked for
    Walls walls;
    Boundary *boundary;
} Physics;

// Parses the options, before any input is read.
Status physics_parse(const Job *job, Physics **physics);
// Collective. Ties them to a mesh. `model` may be NULL; otherwise its buoyancy is the default
// force.
Status physics_bind(Physics *physics, const Job *job, const Mesh *mesh, const SinkerModel *model);
// Tells what became of them in the discrete problem.
void physics_report(const Physics *physics, const Stokes *stokes, Report *report);
// For a solve that found most of its load to be hydrostatic.
void physics_warn_of_background(const Physics *physics);
void physics_destroy(Physics *physics);
DEFINE_OWNED(physics, Physics)
