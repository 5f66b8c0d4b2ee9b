// The subspace of flexible GMRES: directions Z, and an orthonormal basis V with K Z = V H.
//
// Both may be in single precision. The relation then holds only to rounding, and the residual that
// it gives drifts from the true one. A restart would mend that, but forget the subspace, and spend
// the slow first iterations again. So arnoldi_begin() can keep the subspace, as de Sturler's GCRO
// does, and go on from the true residual.
#pragma once

#include "algebra/array.h"
#include "base/memory.h"

typedef struct Arnoldi Arnoldi;

// Vectors are taken as they are needed.
Arnoldi *arnoldi_create(size_t length, Precision of_basis, Precision of_directions);
void arnoldi_destroy(Arnoldi *arnoldi);
DEFINE_OWNED(arnoldi, Arnoldi)

int arnoldi_size(const Arnoldi *arnoldi);

// Collective. Starts from a residual in double, with or without the directions so far.
void arnoldi_begin(Arnoldi *arnoldi, Array residual, bool keep);

// A step: precondition `basis` into `direction`, both borrowed, and hand in K times that.
typedef struct {
    Array basis, direction;
} ArnoldiStep;
ArnoldiStep arnoldi_next(Arnoldi *arnoldi);
// Collective. Returns the norm of the least residual. A product that is not finite is not added.
double arnoldi_extend(Arnoldi *arnoldi, Array product);

// The most that a product has exceeded its new part, as a ratio. It is large where the operator has
// outlying eigenvalues, which the subspace must find again after a restart.
double arnoldi_cancellation(const Arnoldi *arnoldi);
// How far the true residual may be from that norm.
double arnoldi_rounding(const Arnoldi *arnoldi);
// The combination of the directions that has the least residual, in double. There must be one.
void arnoldi_correction(const Arnoldi *arnoldi, Array correction);
