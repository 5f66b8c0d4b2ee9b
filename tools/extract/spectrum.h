// The spherical harmonics of a shell's topographies and geoid, as the user asks for them.
#pragma once

#include "analysis/geoid.h"
#include "tools/common/tool.h"

typedef struct {
    int degree;      // 0 leaves it to the mesh
    double jumps[2]; // of the TOP and the BOTTOM
    bool self_gravitation;
} SpectrumOptions;

// All collective.

void spectrum_warn_if_open(const Topography *topography, const Sides *sides, const char *name);
// The solution must be of a true shell, and have its walls.
Status spectrum_compute(const Solution *solution, const Topography *topography,
                        const SpectrumOptions *options, Spectra **spectra);
void spectrum_report(const Spectra *spectra, Report *report);
Status spectrum_write(const Spectra *spectra, const char *path, bool converged);
