// The spectra of a true shell's two topographies, and its geoid, in SI units.
//
// For one harmonic Y of degree l, a mass dm at radius r has at radius a the potential
//
//     U(a) = G / (2 l + 1) Y dm (a > r ? r^l / a^(l + 1) : a^l / r^(l + 1)).
//
// The masses are the density's anomalies, and a sheet of jump times h on each wall. The geoid is
// U / g at the top. With self-gravitation each wall rises further by its own U / g, which leaves
// the flow as it is if the reference density is uniform (Zhong, McNamara, Tan, Moresi and Gurnis,
// 2008).
#pragma once

#include "analysis/harmonics.h"
#include "analysis/topography.h"

// Coefficients of degrees 2 and above; the lower ones are zero.
typedef struct {
    int degree;
    Harmonic *topography[2]; // of the TOP and the BOTTOM
    Harmonic *rise[2];       // the part of that which self-gravitation adds
    Harmonic *geoid;
} Spectra;

// Collective. The solution must be of a true shell, and have its walls.
Status spectra_create(const Solution *solution, const Topography *topography, int degree,
                      bool self_gravitation, Spectra **spectra);
void spectra_destroy(Spectra *spectra);
DEFINE_OWNED(spectra, Spectra)
