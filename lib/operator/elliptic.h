// The matrix-free operators (2.3) with one coefficient per element: the viscous operator
// -div(2 eta eps(u)) on three components, and -div(k grad p) on one.
#pragma once

#include "operator/coefficients.h"
#include "operator/operator.h"

// Copies the values, and borrows any stored matrices.
Operator *elliptic_create(const Layout *layout, int components, const Coefficients *coefficients,
                          Precision precision);

// y = A x on one batch, for an operator without stored matrices.
void elliptic_apply_batch(const Operator *op, int batch, const void *x, void *y);

// The most bytes of coefficients that a batch holds, and that so many uniform batches share.
size_t elliptic_batch_bytes(int patch_level, int components, bool uniform, Precision precision);
size_t elliptic_shared_bytes(int patch_level, int components, double batches, Precision precision);
