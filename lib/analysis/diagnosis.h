// Why a solve may have failed, judged by the problem around its largest residual.
#pragma once

#include "stokes/stokes.h"

// Each says what Diagnosis.amount is.
typedef enum {
    CAUSE_UNKNOWN,
    CAUSE_THIN_SOFT_LAYER,  // the spacing of the pressure grid there
    CAUSE_THIN_STIFF_LAYER, // the same
    CAUSE_STRETCH,          // see tetrahedron_stretch()
    CAUSE_JUMP,             // its factor
} Cause;

typedef struct {
    Vec3 place; // in the user's units
    Cause cause;
    double amount;
} Diagnosis;

// Collective. x is the iterate, and `viscosity` the finest, on its patches.
Diagnosis diagnosis_make(const Stokes *stokes, Array x, const ElementValues *viscosity);
