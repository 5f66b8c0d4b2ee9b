// What defines an element-wise operator on one grid: for each element of each patch, either a
// number that scales its unit matrix, or a stored matrix.
#pragma once

#include "field/layout.h"
#include "operator/galerkin.h"

typedef struct {
    const ElementValues *values; // a slot per patch; empty where matrices are stored
    double scale;                // of the values
    // Optional, per patch: NULL, or its matrices in hierarchical order. Borrowed.
    const ElementMatrix **matrices;
    double matrix_scale;
    bool resists_spin;  // see below
    ElementValues *own; // the values, unless they are borrowed
} Coefficients;

// The AGCA operator (2.9) on a grid's level, in the solver's units: the viscosity itself on the
// finest level, and below it Galerkin where a macro is marked and DCA elsewhere. The viscosity and
// the Galerkin data have that level on the layout's patches. The result may borrow from both.
Coefficients coefficients_agca(const Layout *layout, const Viscosity *viscosity,
                               const Galerkin *galerkin, double unit_viscosity);
void coefficients_release(Coefficients *coefficients);

// On a curved mesh, the finer nodes lie off a coarse element's edges, so a rotation of that element
// strains its children. The Galerkin matrix resists that. If the element's own matrix did not, the
// coarse grid would spin a stiff body freely, and cause forces as large as the contrast. So the
// elements of coarse levels get the energy  s eta |curl u|^2  too, and this estimates s.
double coefficients_spin_share(const Layout *layout, int patch, const LatticeElement *element);

#define SCOPED_COEFFICIENTS __attribute__((cleanup(coefficients_release)))
