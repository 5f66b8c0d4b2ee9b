// The sparse Cholesky factor of a small matrix, replicated on every rank. CHOLMOD sits behind this.
#pragma once

#include "base/status.h"
#include "solver/sparse.h"

typedef struct Cholesky Cholesky;

// Collective. Sums the ranks' entries. A row without entries counts as a row of the identity, and
// the diagonal grows by as little as it takes to make a semi-definite matrix definite.
Status cholesky_create(int size, SparseMatrix *matrix, Cholesky **cholesky);
void cholesky_destroy(Cholesky *cholesky);

// Collective. Sums the ranks' right-hand sides in `x`, and replaces them by the solution.
void cholesky_solve(Cholesky *cholesky, double *x);
