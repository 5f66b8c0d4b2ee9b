// The paper's six sinker models (3.6)-(3.9). Each is a shape function xi between 0 and 1, with
// viscosity eta_low + (eta_high - eta_low) xi and force (0, 0, -xi).
#pragma once

#include "function/function.h"

typedef enum {
    SINKER_ALIGNED_CUBE,   // eta1
    SINKER_UNALIGNED_CUBE, // eta2
    SINKER_SMOOTH_CUBE,    // eta3, takes omega
    SINKER_BALL,           // eta4, takes radius
    SINKER_SMOOTH_BALLS,   // eta5, takes omega, radius and centres
    SINKER_SHARP_BALLS,    // eta6, takes radius and centres
    SINKER_SHAPE_COUNT,
} SinkerShape;

extern const char *const SINKER_NAMES[SINKER_SHAPE_COUNT];

typedef struct {
    SinkerShape shape;
    double contrast, omega, radius;
    int centre_count;
    const Vec3 *centres; // borrowed
} SinkerModel;

// The first `count` centres of the benchmark of May et al. (2015). The caller frees them.
Vec3 *sinker_benchmark_centres(int count);

Function *sinker_viscosity(const SinkerModel *model);
// The z component of the force.
Function *sinker_buoyancy(const SinkerModel *model);
