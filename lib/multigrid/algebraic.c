#include "multigrid/algebraic.h"

#include "base/parallel.h"

#include <HYPRE.h>
#include <HYPRE_parcsr_ls.h>
#include <_hypre_parcsr_mv.h> // the sparse product has no public interface

#include <limits.h>

enum { MAX_CG_ITERATIONS = 1000, LONGEST_ADD = 64 };
// HYPRE's codes for its methods.
enum { HMIS = 10, EXTENDED_I = 6, SYMMETRIC_SOR = 6 };

typedef struct {
    int64_t row, column;
    double value;
} Entry;

struct AlgebraicMatrix {
    MPI_Comm team; // MPI_COMM_NULL on the other ranks, which call no HYPRE
    HYPRE_IJMatrix ij;
    const Rows *rows, *columns;
    // For other ranks' rows. HYPRE 2.26 fails to deliver those of a matrix that is not square.
    LIST(Entry) outgoing;
};

struct AlgebraicSolver {
    MPI_Comm team;
    HYPRE_IJMatrix ij; // owns `matrix`, unless it is NULL
    HYPRE_ParCSRMatrix matrix;
    HYPRE_ParVector rhs, solution;
    HYPRE_Solver cycle, cg;
    size_t count;
    InnerCounts *counts;
};

Status algebraic_check_size(double rows, double entries)
{
    REQUIRE(sizeof(HYPRE_BigInt) > sizeof(int) || rows <= INT_MAX,
            "a matrix of %.3g rows overflows HYPRE's 32-bit indices; build with a 64-bit HYPRE",
            rows);
    REQUIRE(sizeof(HYPRE_Int) > sizeof(int) || entries <= INT_MAX,
            "%.3g matrix entries on one rank overflow HYPRE's 32-bit indices; use more ranks",
            entries);
    return STATUS_OK;
}

Status algebraic_matrix_create(const Rows *rows, const Rows *columns, int row_length,
                               AlgebraicMatrix **matrix)
{
    const double entries = parallel_max((double)rows->count * row_length);
    TRY(algebraic_check_size((double)rows->total, entries));
    *matrix = NEW(AlgebraicMatrix, 1);
    (*matrix)->rows = rows;
    (*matrix)->columns = columns;
    (*matrix)->team = parallel_team_communicator(rows->team);
    if (rows->member < 0)
        return STATUS_OK;

    static bool started;
    if (!started)
        HYPRE_Init();
    started = true;
    HYPRE_IJMatrixCreate((*matrix)->team, (HYPRE_BigInt)rows->first,
                         (HYPRE_BigInt)(rows->first + rows->count - 1),
                         (HYPRE_BigInt)columns->first,
                         (HYPRE_BigInt)(columns->first + columns->count - 1), &(*matrix)->ij);
    HYPRE_IJMatrixSetObjectType((*matrix)->ij, HYPRE_PARCSR);
    SCOPED HYPRE_Int *lengths = NEW(HYPRE_Int, rows->count);
    for (int row = 0; row < rows->count; row++)
        lengths[row] = row_length;
    HYPRE_IJMatrixSetRowSizes((*matrix)->ij, lengths);
    HYPRE_IJMatrixInitialize((*matrix)->ij);
    return STATUS_OK;
}

void algebraic_matrix_add(AlgebraicMatrix *matrix, int64_t row, int count, const int64_t *columns,
                          const double *values)
{
    if (row < matrix->rows->first || row >= matrix->rows->first + matrix->rows->count) {
        for (int c = 0; c < count; c++)
            LIST_PUSH(matrix->outgoing, (Entry){row, columns[c], values[c]});
        return;
    }
    HYPRE_BigInt big_row = (HYPRE_BigInt)row, big_columns[LONGEST_ADD];
    for (int first = 0; first < count; first += LONGEST_ADD) {
        HYPRE_Int length = MIN(LONGEST_ADD, count - first);
        for (int c = 0; c < length; c++)
            big_columns[c] = (HYPRE_BigInt)columns[first + c];
        HYPRE_IJMatrixAddToValues(matrix->ij, 1, &length, &big_row, big_columns, values + first);
    }
}

static void deliver(AlgebraicMatrix *matrix)
{
    size_t count = 0;
    SCOPED Entry *out = matrix->outgoing.items;
    SCOPED int *destinations = NEW(int, matrix->outgoing.count);
    for (size_t e = 0; e < matrix->outgoing.count; e++)
        destinations[e] = rows_address(matrix->rows, out[e].row).rank;
    SCOPED Entry *in =
        parallel_route(out, destinations, matrix->outgoing.count, sizeof(Entry), &count);
    for (size_t e = 0; e < count; e++)
        algebraic_matrix_add(matrix, in[e].row, 1, &in[e].column, &in[e].value);
}

// HYPRE keeps the diagonal first in each row.
static void adjust_diagonal(HYPRE_ParCSRMatrix matrix, const double *doubled)
{
    hypre_CSRMatrix *local = hypre_ParCSRMatrixDiag(matrix);
    hypre_CSRMatrixReorder(local);
    for (HYPRE_Int row = 0; row < hypre_CSRMatrixNumRows(local); row++) {
        double *diagonal = &hypre_CSRMatrixData(local)[hypre_CSRMatrixI(local)[row]];
        *diagonal = *diagonal > 0 ? *diagonal * (1 + doubled[row]) : 1;
    }
}

static HYPRE_Solver create_cycle(const AlgebraicOptions *options)
{
    HYPRE_Solver cycle;
    HYPRE_BoomerAMGCreate(&cycle);
    HYPRE_BoomerAMGSetMaxIter(cycle, 1);
    HYPRE_BoomerAMGSetTol(cycle, 0);
    if (options->method == ALGEBRAIC_SOR) {
        HYPRE_BoomerAMGSetMaxLevels(cycle, 1);
        HYPRE_BoomerAMGSetRelaxType(cycle, SYMMETRIC_SOR);
        return cycle;
    }
    HYPRE_BoomerAMGSetCoarsenType(cycle, HMIS);
    HYPRE_BoomerAMGSetInterpType(cycle, EXTENDED_I);
    HYPRE_BoomerAMGSetPMaxElmts(cycle, 4);
    HYPRE_BoomerAMGSetNumFunctions(cycle, options->components);
    HYPRE_BoomerAMGSetStrongThreshold(cycle, options->components > 1 ? 0.5 : 0.25);
    if (options->method != ALGEBRAIC_AMG)
        HYPRE_BoomerAMGSetAggNumLevels(cycle, options->method == ALGEBRAIC_LEAN_AMG ? 1 : 3);
    return cycle;
}

static HYPRE_ParVector create_vector(const AlgebraicMatrix *matrix)
{
    const Rows *own = matrix->columns;
    HYPRE_BigInt starts[2] = {(HYPRE_BigInt)own->first, (HYPRE_BigInt)(own->first + own->count)};
    HYPRE_ParVector vector;
    HYPRE_ParVectorCreate(matrix->team, (HYPRE_BigInt)own->total, starts, &vector);
    HYPRE_ParVectorInitialize(vector);
    return vector;
}

AlgebraicSolver *algebraic_solver_create(AlgebraicMatrix *matrix, const AlgebraicOptions *options)
{
    SCOPED AlgebraicMatrix *taken = matrix;
    deliver(matrix);
    if (matrix->rows->member < 0)
        return NULL;
    AlgebraicSolver *self = NEW(AlgebraicSolver, 1);
    *self = (AlgebraicSolver){.team = matrix->team,
                              .ij = matrix->ij,
                              .rhs = create_vector(matrix),
                              .solution = create_vector(matrix),
                              .cycle = create_cycle(options),
                              .count = (size_t)matrix->columns->count,
                              .counts = options->counts};
    HYPRE_IJMatrixAssemble(self->ij);
    HYPRE_IJMatrixGetObject(self->ij, (void **)&self->matrix);
    if (options->normal_equations) {
        self->matrix = hypre_ParCSRTMatMat(self->matrix, self->matrix);
        HYPRE_IJMatrixDestroy(self->ij);
        self->ij = NULL;
    }
    adjust_diagonal(self->matrix, options->doubled);

    if (options->tolerance == 0) {
        HYPRE_BoomerAMGSetup(self->cycle, self->matrix, self->rhs, self->solution);
        return self;
    }
    HYPRE_ParCSRPCGCreate(self->team, &self->cg);
    HYPRE_ParCSRPCGSetTol(self->cg, options->tolerance);
    HYPRE_ParCSRPCGSetMaxIter(self->cg, MAX_CG_ITERATIONS);
    HYPRE_ParCSRPCGSetTwoNorm(self->cg, options->method != ALGEBRAIC_LEAN_AMG);
    HYPRE_ParCSRPCGSetPrecond(self->cg, HYPRE_BoomerAMGSolve, HYPRE_BoomerAMGSetup, self->cycle);
    HYPRE_ParCSRPCGSetup(self->cg, self->matrix, self->rhs, self->solution);
    return self;
}

void algebraic_solver_destroy(AlgebraicSolver *solver)
{
    if (!solver)
        return;
    if (solver->cg)
        HYPRE_ParCSRPCGDestroy(solver->cg);
    HYPRE_BoomerAMGDestroy(solver->cycle);
    HYPRE_ParVectorDestroy(solver->rhs);
    HYPRE_ParVectorDestroy(solver->solution);
    if (solver->ij)
        HYPRE_IJMatrixDestroy(solver->ij);
    else
        HYPRE_ParCSRMatrixDestroy(solver->matrix);
    MPI_Comm_free(&solver->team);
    memory_free(solver);
}

static double *local_values(HYPRE_ParVector vector)
{
    return hypre_VectorData(hypre_ParVectorLocalVector(vector));
}

void algebraic_solve(AlgebraicSolver *solver, double *x)
{
    for (size_t i = 0; i < solver->count; i++)
        local_values(solver->rhs)[i] = x[i];
    HYPRE_ParVectorSetConstantValues(solver->solution, 0);
    HYPRE_ClearAllErrors();
    HYPRE_Int iterations = 1, error = 0;
    if (solver->cg) {
        error = HYPRE_ParCSRPCGSolve(solver->cg, solver->matrix, solver->rhs, solver->solution);
        HYPRE_ParCSRPCGGetNumIterations(solver->cg, &iterations);
    } else {
        error = HYPRE_BoomerAMGSolve(solver->cycle, solver->matrix, solver->rhs, solver->solution);
    }
    solver->counts->solves++;
    solver->counts->iterations += iterations;
    solver->counts->shortfalls += error != 0;
    for (size_t i = 0; i < solver->count; i++)
        x[i] = local_values(solver->solution)[i];
}
