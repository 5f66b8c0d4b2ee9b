#include "solver/cholesky.h"

#include "base/parallel.h"

#include <cholmod.h>
#include <stdbool.h>
#include <string.h>

struct Cholesky {
    int size;
    cholmod_common common;
    cholmod_factor *factor;
    cholmod_dense *solution, *work[2];
};

// There is one rank per core already, so threads in the libraries would only get in each other's
// way. These exist if CHOLMOD has brought them in.
void openblas_set_num_threads(int count) __attribute__((weak));
void omp_set_max_active_levels(int count) __attribute__((weak));

// Sorted rows of the lower triangle are the sorted columns of the upper one, which CHOLMOD takes.
static cholmod_sparse *to_columns(Cholesky *self, const SparseMatrix *matrix, double shift)
{
    cholmod_sparse *a = cholmod_allocate_sparse(self->size, self->size, matrix->count, true, true,
                                                1, CHOLMOD_REAL, &self->common);
    for (size_t e = 0; a && e < matrix->count; e++) {
        const SparseEntry *entry = &matrix->items[e];
        const double diagonal = entry->value > 0 ? (1 + shift) * entry->value : 1;
        ((int *)a->p)[entry->row + 1] = (int)e + 1;
        ((int *)a->i)[e] = entry->column;
        ((double *)a->x)[e] = entry->row == entry->column ? diagonal : entry->value;
    }
    return a;
}

static Status factorise(Cholesky *self, const SparseMatrix *matrix)
{
    const double shifts[] = {1e-15, 1e-13, 1e-11, 1e-8};
    for (int s = 0; s < LENGTH(shifts); s++) {
        cholmod_sparse *a = to_columns(self, matrix, shifts[s]);
        cholmod_free_factor(&self->factor, &self->common);
        self->factor = cholmod_analyze(a, &self->common);
        cholmod_factorize(a, self->factor, &self->common);
        const int status = self->common.status;
        cholmod_free_sparse(&a, &self->common);
        if (status == CHOLMOD_OK)
            return STATUS_OK;
        REQUIRE(status > 0, "CHOLMOD failed on a matrix of %d rows (status %d%s)", self->size,
                status, status == CHOLMOD_OUT_OF_MEMORY ? ": out of memory" : "");
    }
    return FAIL(
        STATUS_BAD_INPUT,
        "a coarse matrix of %d rows is not positive definite; the viscosity contrast is too "
        "large for double precision",
        self->size);
}

Status cholesky_create(int size, SparseMatrix *matrix, Cholesky **cholesky)
{
    if (openblas_set_num_threads)
        openblas_set_num_threads(1);
    if (omp_set_max_active_levels)
        omp_set_max_active_levels(0);

    for (int row = 0; row < size && parallel_rank() == 0; row++)
        LIST_PUSH(*matrix, (SparseEntry){row, row, 0});
    sparse_merge(matrix);
    SCOPED SparseMatrix all = {0};
    all.items = parallel_gather_all(matrix->items, matrix->count, sizeof(SparseEntry), &all.count);
    sparse_merge(&all);

    Cholesky *self = *cholesky = NEW(Cholesky, 1);
    self->size = size;
    cholmod_start(&self->common);
    self->common.print = 0;
    self->common.final_ll = true; // which, unlike L D L^T, notices a negative pivot
    self->common.nmethods = 1;
    self->common.method[0].ordering = size > 4000 ? CHOLMOD_METIS : CHOLMOD_AMD;
    return status_agree(factorise(self, &all));
}

void cholesky_destroy(Cholesky *cholesky)
{
    if (!cholesky)
        return;
    cholmod_free_factor(&cholesky->factor, &cholesky->common);
    cholmod_free_dense(&cholesky->solution, &cholesky->common);
    cholmod_free_dense(&cholesky->work[0], &cholesky->common);
    cholmod_free_dense(&cholesky->work[1], &cholesky->common);
    cholmod_finish(&cholesky->common);
    memory_free(cholesky);
}

void cholesky_solve(Cholesky *cholesky, double *x)
{
    const size_t size = (size_t)cholesky->size;
    parallel_reduce(x, cholesky->size, MPI_DOUBLE, MPI_SUM);
    cholmod_dense rhs = {.nrow = size,
                         .ncol = 1,
                         .nzmax = size,
                         .d = size,
                         .x = x,
                         .xtype = CHOLMOD_REAL,
                         .dtype = CHOLMOD_DOUBLE};
    if (!cholmod_solve2(CHOLMOD_A, cholesky->factor, &rhs, NULL, &cholesky->solution, NULL,
                        &cholesky->work[0], &cholesky->work[1], &cholesky->common))
        memory_exhausted((double)size * sizeof *x);
    memcpy(x, cholesky->solution->x, size * sizeof *x);
}
