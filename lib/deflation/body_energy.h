// E = R^T A R for the fading rigid motions R of the stiff bodies, summed element by element.
#pragma once

#include "algebra/sparse.h"
#include "base/rigid.h"
#include "boundary/constraints.h"
#include "deflation/fading.h"
#include "operator/coefficients.h"

// All borrowed.
typedef struct {
    const Constraints *constraints;
    int body_count;
    const Vec3 *centres; // in the user's units
    const double *reach; // see fading_movers()
    Movers *movers;      // per copy
} BodyMotions;

// From the centre of a body, numbered from 1, to a node. In the solver's units.
static inline Vec3 body_arm(const BodyMotions *motions, int body, int patch, LatticePoint p)
{
    const Layout *layout = motions->constraints->layout;
    return vec3_scale(1 / layout->domain->length,
                      vec3_sub(layout_position(layout, patch, p), motions->centres[body - 1]));
}

// This rank's part, with RIGID_MOTIONS rows for each body.
SparseMatrix body_energy(const BodyMotions *motions, const Coefficients *viscosity);
