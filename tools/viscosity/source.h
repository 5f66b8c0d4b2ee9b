// The options that say where the viscosity comes from, and the function that they describe.
#pragma once

#include "function/sinker.h"
#include "mesh/mesh.h"
#include "tools/common/tool.h"

extern Option source_options[];

typedef struct {
    Function *function;
    const SinkerModel *model; // NULL for any other source

    SinkerModel sinkers; // what `model` points to
    Vec3 *centres;
} ViscositySource;

// Checks the options, before any input is read.
Status viscosity_source_check(const Job *job);

// Collective.
Status viscosity_source_create(const Job *job, const Mesh *mesh, ViscositySource **source);
void viscosity_source_destroy(ViscositySource *source);
DEFINE_OWNED(viscosity_source, ViscositySource)
