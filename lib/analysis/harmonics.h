// Real spherical harmonics as in geodesy: with a mean square of 1 over the sphere, and without the
// Condon-Shortley phase.
//
//     f = the sum over l and m <= l of P_lm(sin lat) (cos_lm cos(m lon) + sin_lm sin(m lon))
#pragma once

#include "base/memory.h"
#include "base/vec3.h"

#include <stdint.h>

// Up to here, what underflows near the poles is negligible.
enum { MAX_DEGREE = 512 };

// Two coefficients, or the values of the two harmonics that they belong to.
typedef struct {
    double cos, sin;
} Harmonic;

static inline int harmonic_index(int l, int m)
{
    return l * (l + 1) / 2 + m;
}

static inline int harmonic_count(int degree)
{
    return harmonic_index(degree + 1, 0);
}

// Those of degrees 0 to `degree`, in one direction at a time.
typedef struct {
    int degree;
    double (*factors)[2]; // of the recurrence
    Harmonic *values;
} Harmonics;

Harmonics *harmonics_create(int degree);
void harmonics_destroy(Harmonics *harmonics);
DEFINE_OWNED(harmonics, Harmonics)

// Sets the values to those in the direction of a point.
void harmonics_evaluate(Harmonics *harmonics, Vec3 point);
// The function with these coefficients, in that direction.
double harmonics_combine(const Harmonics *harmonics, const Harmonic *coefficients);

// Sums of weighted values over all ranks. They are kept in fixed point, so that neither the order
// of the terms nor the number of ranks changes a bit. May be SCOPED.
typedef struct {
    int64_t (*sums)[2];
    double unit;
} HarmonicSum;

// Collective. For `terms` terms on all ranks together, with weights up to `largest` on this one.
HarmonicSum harmonic_sum_start(const Harmonics *harmonics, double terms, double largest);
// Adds the values at hand, with one weight for each degree.
void harmonic_sum_add(HarmonicSum *sum, const Harmonics *harmonics, const double *weights);
// Collective. Returns `factor` times the sums, for the caller to free.
Harmonic *harmonic_sum_finish(HarmonicSum *sum, const Harmonics *harmonics, double factor);
