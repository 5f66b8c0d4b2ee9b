// Distributed sparse matrices and their iterative solvers. HYPRE sits behind this.
#pragma once

#include "base/status.h"
#include "multigrid/inverse.h"
#include "multigrid/rows.h"

typedef struct AlgebraicMatrix AlgebraicMatrix;
typedef struct AlgebraicSolver AlgebraicSolver;

// Refuses more rows, or more entries on one rank, than HYPRE's indices hold.
Status algebraic_check_size(double rows, double entries);
// Collective. Refuses sizes that overflow HYPRE's indices. `row_length` is a typical one. It
// borrows the rows and the columns, which are on one team.
Status algebraic_matrix_create(const Rows *rows, const Rows *columns, int row_length,
                               AlgebraicMatrix **matrix);
// Adds to any row, on any rank.
void algebraic_matrix_add(AlgebraicMatrix *matrix, int64_t row, int count, const int64_t *columns,
                          const double *values);

typedef enum {
    ALGEBRAIC_SOR,            // symmetric successive over-relaxation
    ALGEBRAIC_AMG,            // BoomerAMG with HMIS coarsening and extended+i interpolation
    ALGEBRAIC_AGGRESSIVE_AMG, // with three levels of aggressive coarsening, as in the paper
    // With one such level. CG measures the preconditioned residual, which stands for the error's
    // energy, and so allows a loose tolerance at any contrast.
    ALGEBRAIC_LEAN_AMG,
} AlgebraicMethod;

typedef struct {
    AlgebraicMethod method;
    int components;
    double tolerance;    // of CG around the method; with 0, the method is applied just once
    InnerCounts *counts; // borrowed; only the team counts
    // Solve with G^T G, where G is the matrix given, after doubling these diagonal entries.
    bool normal_equations;
    const double *doubled; // per local row: 1 or 0
} AlgebraicOptions;

// Collective. Takes over the matrix. A row without entries counts as a row of the identity.
// Ranks outside the team get NULL.
AlgebraicSolver *algebraic_solver_create(AlgebraicMatrix *matrix, const AlgebraicOptions *options);
void algebraic_solver_destroy(AlgebraicSolver *solver);
// Collective for the team. Replaces this rank's part of the right-hand side by that of the
// solution.
void algebraic_solve(AlgebraicSolver *solver, double *x);
