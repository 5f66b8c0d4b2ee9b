// What a solve measures of its solution: norms, probes, and errors against an exact solution.
#pragma once

#include "mesh/locator.h"
#include "operator/stokes.h"
#include "tools/common/tool.h"

extern Option results_options[];

typedef struct {
    Vec3 point;
    Location location;
} Probe;

typedef struct {
    LIST(Probe) probes;
    Function *exact[4]; // NULL unless given
} Results;

// Parses the options, before any input is read.
Status results_parse(Results **results);
// Refuses a probe outside the mesh.
Status results_locate(Results *results, const Mesh *mesh);
void results_destroy(Results *results);
DEFINE_OWNED(results, Results)

// Collective. Adds them to the report, and prints them.
void results_report(const Results *results, const Stokes *stokes, const Flow *flow, Report *report);
