// What a solve measures of its solution: norms, probes, and errors against an exact solution.
#pragma once

#include "geometry/locator.h"
#include "stokes/stokes.h"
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

// The numbers that stand for a flow.
typedef struct {
    double velocity_rms, pressure_rms, work;
    int probe_count;
    double (*probes)[4]; // the velocity and the pressure
} Measures;

void measures_release(Measures *measures);
void measures_report(const Measures *measures, Report *report);

// Collective, like the next.
Measures results_measure(const Results *results, const Stokes *stokes, const Flow *flow);
// Measures the flow and its errors, adds them to the report, and prints them.
Measures results_report(const Results *results, const Stokes *stokes, const Flow *flow,
                        Report *report);
