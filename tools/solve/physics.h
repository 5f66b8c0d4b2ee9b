// The options that give the force and the boundary conditions.
#pragma once

#include "function/sinker.h"
#include "stokes/stokes.h"
#include "tools/solve/walls.h"

extern Option physics_options[];

typedef struct {
    Force force;
    Vertical *vertical; // NULL if no layering is to be looked for
    bool as_is;         // no background is taken out of the load
    Walls walls;
    Boundary *boundary;
} Physics;

// Parses the options, before any input is read.
Status physics_parse(const Job *job, Physics **physics);
// Collective. Ties them to a mesh. `model` may be NULL; otherwise its buoyancy is the default
// force.
Status physics_bind(Physics *physics, const Job *job, const Mesh *mesh, const SinkerModel *model);
void physics_destroy(Physics *physics);
DEFINE_OWNED(physics, Physics)
