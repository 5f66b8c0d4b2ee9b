// The inverse of a sparse definite matrix that may be too large for one factor.
//
// The rows are cut into as few pieces as can be afforded, and those are dealt to the ranks. One
// piece gives the exact inverse. Several overlap, and serve as the additive Schwarz preconditioner
// of a few steps of CG.
#pragma once

#include "algebra/cholesky.h"
#include "base/scatter.h"

typedef struct Schwarz Schwarz;

// For one rank.
typedef struct {
    int rows;          // of a piece, without its overlap
    CholeskyCost cost; // of all its pieces
} SchwarzBudget;

// Collective, like schwarz_solve(). It sums the ranks' entries. Rows with close numbers should be
// close in space. On failure the caller still destroys the result.
Status schwarz_create(int size, SparseMatrix *matrix, SchwarzBudget budget, Schwarz **schwarz);
void schwarz_destroy(Schwarz *schwarz);

// Where a row's entry of a vector lies, and how many of them this rank holds.
Address schwarz_address(const Schwarz *schwarz, int row);
int schwarz_row_count(const Schwarz *schwarz);
int schwarz_piece_count(const Schwarz *schwarz);
// Of this rank's factors.
double schwarz_bytes(const Schwarz *schwarz);

// Replaces this rank's entries of the right-hand side by those of the solution.
void schwarz_solve(Schwarz *schwarz, double *x);
