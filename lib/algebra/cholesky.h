// The sparse Cholesky factor of a matrix that one rank can hold. CHOLMOD sits behind this.
#pragma once

#include "algebra/sparse.h"
#include "base/status.h"

typedef struct Cholesky Cholesky;

typedef struct {
    double bytes, flops;
} CholeskyCost;

// Orders the rows, and so finds what the factor will cost. It takes over the matrix's entries.
Cholesky *cholesky_plan(int size, SparseMatrix *matrix, CholeskyCost *cost);
// A row without entries counts as a row of the identity, and the diagonal grows by as little as it
// takes to make a semi-definite matrix definite.
Status cholesky_factorise(Cholesky *cholesky);
// Replaces a right-hand side by the solution.
void cholesky_solve(Cholesky *cholesky, double *x);
void cholesky_destroy(Cholesky *cholesky);

// Both are collective, for a factor that every rank holds. They sum the ranks' entries, and the
// ranks' right-hand sides.
Status cholesky_create_replicated(int size, SparseMatrix *matrix, Cholesky **cholesky);
void cholesky_solve_replicated(Cholesky *cholesky, double *x);
