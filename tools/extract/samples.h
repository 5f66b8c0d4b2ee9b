// The table of a solution's values at sites.
#pragma once

#include "analysis/geoid.h"
#include "analysis/prober.h"
#include "tools/common/tool.h"
#include "tools/extract/sites.h"

// What the columns come from. All borrowed.
typedef struct {
    const Prober *solution;
    bool converged;
    const Topography *topography; // optional
    const Spectra *spectra;       // optional
} Sources;

// Collective. Writes the job's output, and adds to its report. A site outside the mesh gets NaN.
Status samples_write(const Job *job, Sites *sites, const Sources *sources);
