#include "algebra/cholesky.h"

#include "base/parallel.h"

#include <cholmod.h>
#include <stdbool.h>
#include <string.h>

struct Cholesky {
    int size;
    cholmod_common common;
    cholmod_sparse *matrix; // until it is factorised
    cholmod_factor *factor;
    cholmod_dense *solution, *work[2];
};

// There is one rank per core already, so threads in the libraries would only get in each other's
// way. These exist if CHOLMOD has brought them in.
void openblas_set_num_threads(int count) __attribute__((weak));
void omp_set_max_active_levels(int count) __attribute__((weak));

// Sorted rows of the lower triangle are the sorted columns of the upper one, which CHOLMOD takes.
// Each ends with its diagonal entry.
static cholmod_sparse *to_columns(Cholesky *self, const SparseMatrix *matrix)
{
    cholmod_sparse *a = cholmod_allocate_sparse(self->size, self->size, matrix->count, true, true,
                                                1, CHOLMOD_REAL, &self->common);
    if (!a)
        memory_exhausted((double)matrix->count * sizeof(SparseEntry));
    for (size_t e = 0; e < matrix->count; e++) {
        const SparseEntry *entry = &matrix->items[e];
        const bool empty = entry->row == entry->column && !(entry->value > 0);
        ((int *)a->p)[entry->row + 1] = (int)e + 1;
        ((int *)a->i)[e] = entry->column;
        ((double *)a->x)[e] = empty ? 1 : entry->value;
    }
    return a;
}

Cholesky *cholesky_plan(int size, SparseMatrix *matrix, CholeskyCost *cost)
{
    if (openblas_set_num_threads)
        openblas_set_num_threads(1);
    if (omp_set_max_active_levels)
        omp_set_max_active_levels(0);

    Cholesky *self = NEW(Cholesky, 1);
    self->size = size;
    cholmod_start(&self->common);
    self->common.print = 0;
    self->common.final_ll = true; // which, unlike L D L^T, notices a negative pivot
    self->common.nmethods = 1;
    self->common.method[0].ordering = size > 4000 ? CHOLMOD_METIS : CHOLMOD_AMD;

    for (int row = 0; row < size; row++)
        LIST_PUSH(*matrix, (SparseEntry){row, row, 0});
    sparse_merge(matrix);
    self->matrix = to_columns(self, matrix);
    memory_free(matrix->items);
    *matrix = (SparseMatrix){0};
    self->factor = cholmod_analyze(self->matrix, &self->common);
    const bool padded = self->factor && self->factor->is_super;
    const double entries = padded ? (double)self->factor->xsize : 1.5 * self->common.lnz;
    *cost = (CholeskyCost){entries * sizeof(double), self->common.fl};
    return self;
}

Status cholesky_factorise(Cholesky *cholesky)
{
    const double shifts[] = {1e-15, 1e-13, 1e-11, 1e-8};
    const int *ends = (const int *)cholesky->matrix->p + 1;
    for (int s = 0; s < LENGTH(shifts); s++) {
        for (int row = 0; row < cholesky->size; row++)
            ((double *)cholesky->matrix->x)[ends[row] - 1] *= 1 + shifts[s];
        if (cholesky->factor)
            cholmod_factorize(cholesky->matrix, cholesky->factor, &cholesky->common);
        const int status = cholesky->common.status;
        if (status == CHOLMOD_OK) {
            cholmod_free_sparse(&cholesky->matrix, &cholesky->common);
            cholmod_free_work(&cholesky->common);
            return STATUS_OK;
        }
        REQUIRE(status > 0, "CHOLMOD failed on a matrix of %d rows (status %d%s)", cholesky->size,
                status, status == CHOLMOD_OUT_OF_MEMORY ? ": out of memory" : "");
    }
    return FAIL(
        STATUS_BAD_INPUT,
        "a coarse matrix of %d rows is not positive definite; the viscosity contrast is too "
        "large for double precision",
        cholesky->size);
}

void cholesky_destroy(Cholesky *cholesky)
{
    if (!cholesky)
        return;
    cholmod_free_sparse(&cholesky->matrix, &cholesky->common);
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

Status cholesky_create_replicated(int size, SparseMatrix *matrix, Cholesky **cholesky)
{
    sparse_merge(matrix);
    SparseMatrix all = {0};
    all.items = parallel_gather_all(matrix->items, matrix->count, sizeof(SparseEntry), &all.count);
    all.capacity = all.count;
    *cholesky = cholesky_plan(size, &all, &(CholeskyCost){0});
    return status_agree(cholesky_factorise(*cholesky));
}

void cholesky_solve_replicated(Cholesky *cholesky, double *x)
{
    parallel_reduce(x, cholesky->size, MPI_DOUBLE, MPI_SUM);
    cholesky_solve(cholesky, x);
}
