// The options that say where the viscosity comes from, and the function that they describe.
#pragma once

#include "function/sinker.h"
#include "mesh/mesh.h"
#include "tools/common/table_function.h"

extern Option source_options[];

typedef struct {
    Function *function;
    const SinkerModel *model; // NULL for any other source

    SinkerModel sinkers; // what `model` points to
    Vec3 *centres;
    TableSource *table;
} ViscositySource;

// Collective. Parses the options, before any input is read. Destroy the source also after a
// failure.
Status viscosity_source_parse(const Job *job, ViscositySource **source);
// Collective. Makes the function.
Status viscosity_source_bind(ViscositySource *source, const Job *job, const Mesh *mesh);
void viscosity_source_destroy(ViscositySource *source);
DEFINE_OWNED(viscosity_source, ViscositySource)
