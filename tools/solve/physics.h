// The options that give the force and the boundary conditions.
#pragma once

#include "boundary/boundary.h"
#include "function/sinker.h"
#include "tools/common/tool.h"

extern Option physics_options[];

typedef struct {
    Function *force[3]; // NULL is zero
    LIST(BoundaryCondition) conditions;
    LIST(char *) boundary_names; // per condition
    Boundary *boundary;

    Function *density, *gravity[3];
} Physics;

// Parses the options, before any input is read.
Status physics_parse(const Job *job, Physics **physics);
// Collective. Ties them to a mesh. `model` may be NULL; otherwise its buoyancy is the default
// force.
Status physics_bind(Physics *physics, const Job *job, const Mesh *mesh, const SinkerModel *model);
// For a solve that found most of its load to be hydrostatic.
void physics_warn_of_background(const Physics *physics);
void physics_destroy(Physics *physics);
DEFINE_OWNED(physics, Physics)
