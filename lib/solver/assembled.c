#include "solver/assembled.h"

#include "base/parallel.h"
#include "operator/elliptic.h"
#include "solver/cholesky.h"

#include <limits.h>
#include <string.h>

// Unknown c of node n has the number components * n + c.
typedef struct {
    Inverse inverse;
    const Constraints *constraints;
    Field numbers, work;
    IndexRange range;
    double *x; // all unknowns for a direct solve, else this rank's
    Cholesky *direct;
    AlgebraicSolver *iterative;
} Assembled;

static int64_t node_number(Field numbers, int copy)
{
    return (int64_t)field_get(numbers, copy, 0);
}

// Sums the copies of a field into the unknowns from `first` on.
static void gather(const Assembled *self, Field field, int64_t first, int64_t count, double *x)
{
    memset(x, 0, (size_t)count * sizeof *x);
    FOR_EACH_NODE (field.layout, patch, p) {
        const int copy = layout_copy(field.layout, patch, p);
        const int64_t index = field.components * node_number(self->numbers, copy) - first;
        for (int c = 0; c < field.components && index >= 0 && index < count; c++)
            x[index + c] += field_get(field, copy, c);
    }
}

// Sets the copies of the unknowns from `first` on, or only their owners.
static void scatter(const Assembled *self, const double *x, int64_t first, bool to_all, Field field)
{
    array_zero(field.array);
    FOR_EACH_NODE (field.layout, patch, p) {
        const int copy = layout_copy(field.layout, patch, p);
        const int64_t index = field.components * node_number(self->numbers, copy) - first;
        for (int c = 0; c < field.components && (to_all || layout_owns(field.layout, patch, p));
             c++)
            field_set(field, copy, c, x[index + c]);
    }
}

// This rank's unknowns of an additive field.
static void gather_owned(const Assembled *self, Field field)
{
    array_assign(self->work.array, 1, field.array);
    field_make_owned(self->work);
    gather(self, self->work, self->range.first, self->range.count, self->x);
}

static void apply(Inverse *inverse, Field rhs, Field x)
{
    const Assembled *self = (const Assembled *)inverse;
    if (self->constraints)
        constraints_apply(self->constraints, rhs);
    if (self->direct) {
        gather(self, rhs, 0, self->range.total, self->x);
        cholesky_solve_replicated(self->direct, self->x);
        scatter(self, self->x, 0, true, x);
    } else {
        gather_owned(self, rhs);
        algebraic_solve(self->iterative, self->x);
        scatter(self, self->x, self->range.first, false, x);
        field_make_consistent(x);
    }
    constraints_apply_slip(self->constraints, x);
}

static void release(Inverse *inverse)
{
    Assembled *self = (Assembled *)inverse;
    field_destroy(&self->numbers);
    field_destroy(&self->work);
    memory_free(self->x);
    cholesky_destroy(self->direct);
    algebraic_solver_destroy(self->iterative);
}

static Field number_unknowns(const Layout *layout, int components, IndexRange *range)
{
    const Field numbers = field_numbering(layout, &range->first, &range->count);
    *range = (IndexRange){components * range->first, components * layout->global_node_count,
                          components * range->count};
    return numbers;
}

static Assembled *create(Field model, const Constraints *constraints, bool direct)
{
    Assembled *self = NEW(Assembled, 1);
    self->inverse = (Inverse){apply, release};
    self->constraints = constraints;
    self->numbers = number_unknowns(model.layout, model.components, &self->range);
    self->work = field_create(model.layout, model.components, PRECISION_DOUBLE);
    self->x = NEW(double, direct ? self->range.total : self->range.count);
    return self;
}

static void start_iterative(Assembled *self, AlgebraicMatrix *matrix, Field pins,
                            const AssembledOptions *options, bool normal_equations)
{
    gather_owned(self, pins);
    self->iterative = algebraic_solver_create(
        matrix, &(AlgebraicOptions){options->method, pins.components, options->tolerance,
                                    options->counts, normal_equations, self->x});
}

// Replaces the matrix by P matrix P + d (I - P), for the projection P at a free-slip vertex.
static void constrain_vertex(const Constraint *constraint, int vertex, ElementMatrix *matrix)
{
    const int first = 3 * vertex;
    const double d = matrix->entry[first][first];
    for (int side = 0; side < 2; side++)
        for (int other = 0; other < ELEMENT_DOFS; other++) {
            double *entry[3];
            for (int c = 0; c < 3; c++)
                entry[c] =
                    side ? &matrix->entry[first + c][other] : &matrix->entry[other][first + c];
            const Vec3 v =
                constraint_project(constraint, (Vec3){{*entry[0], *entry[1], *entry[2]}});
            for (int c = 0; c < 3; c++)
                *entry[c] = v.c[c];
        }
    for (int h = 0; h < constraint->count; h++)
        for (int e = 0; e < 9; e++)
            matrix->entry[first + e / 3][first + e % 3] +=
                d * constraint->normal[h].c[e / 3] * constraint->normal[h].c[e % 3];
}

static void add_element(const Assembled *self, int patch, const LatticeElement *element,
                        ElementMatrix *local, double scale, SparseMatrix *matrix)
{
    const int components = self->work.components;
    int first[4];
    for (int v = 0; v < 4; v++) {
        const int copy = layout_copy(self->work.layout, patch, element->node[v]);
        first[v] = components * (int)node_number(self->numbers, copy);
        const Constraint *constraint = constraints_at(self->constraints, patch, element->node[v]);
        if (constraint->count == FIXED)
            first[v] = -1; // its rows stay empty
        else if (constraint->count > 0)
            constrain_vertex(constraint, v, local);
    }
    for (int v = 0; v < 4; v++)
        for (int w = 0; w < 4; w++)
            for (int a = 0; a < components && first[v] >= first[w] && first[w] >= 0; a++)
                for (int b = 0; b < components; b++)
                    sparse_add(matrix, first[v] + a, first[w] + b,
                               scale * local->entry[components * v + a][components * w + b]);
}

static SparseMatrix assemble(const Assembled *self, const Coefficients *coefficients)
{
    const Layout *layout = self->work.layout;
    const int64_t count = descendant_count(layout->patch_level);
    SCOPED LatticeElement *elements = lattice_elements(layout->patch_level);
    SCOPED double *values = NEW(double, count);
    SparseSum sum = {0};
    for (int patch = 0; patch < layout->domain->patch_count; patch++) {
        const ElementMatrix *stored = coefficients->matrices ? coefficients->matrices[patch] : NULL;
        element_values_expand(coefficients->values, patch, values);
        for (int64_t e = 0; e < count; e++) {
            const Tetrahedron shape = layout_element(layout, patch, elements[e].node);
            ElementMatrix local;
            if (stored)
                local = stored[e];
            else if (self->work.components == 3)
                element_matrix(&shape, values[e], &local);
            else
                element_laplace_matrix(&shape, values[e], &local);
            if (!stored && coefficients->resists_spin)
                element_add_spin(&shape,
                                 values[e] * coefficients_spin_share(layout, patch, &elements[e]),
                                 &local);
            add_element(self, patch, &elements[e], &local,
                        stored ? coefficients->matrix_scale : coefficients->scale, &sum.matrix);
        }
        sparse_sum_tidy(&sum);
    }
    sparse_merge(&sum.matrix);
    return sum.matrix;
}

static Status factorise(Assembled *self, SparseMatrix *matrix, Field pins)
{
    gather(self, pins, 0, self->range.total, self->x);
    parallel_reduce(self->x, (int)self->range.total, MPI_DOUBLE, MPI_SUM);
    for (SparseEntry *entry = matrix->items; entry < matrix->items + matrix->count; entry++)
        if (entry->row == entry->column)
            entry->value *= 1 + self->x[entry->row];
    return cholesky_create_replicated((int)self->range.total, matrix, &self->direct);
}

static Status distribute(Assembled *self, const SparseMatrix *matrix, Field pins,
                         const AssembledOptions *options)
{
    AlgebraicMatrix *rows = NULL;
    TRY(algebraic_matrix_create(self->range, self->range, 15 * pins.components, &rows));
    for (int64_t row = self->range.first; row < self->range.first + self->range.count; row++)
        algebraic_matrix_add(rows, row, 1, &row, &(double){0});
    for (const SparseEntry *entry = matrix->items; entry < matrix->items + matrix->count; entry++) {
        algebraic_matrix_add(rows, entry->row, 1, &(int64_t){entry->column}, &entry->value);
        if (entry->row != entry->column)
            algebraic_matrix_add(rows, entry->column, 1, &(int64_t){entry->row}, &entry->value);
    }
    start_iterative(self, rows, pins, options, false);
    return STATUS_OK;
}

static Field find_pins(const Layout *layout, int components, const Coefficients *coefficients,
                       const Constraints *constraints, const NullSpace *null_space)
{
    OWNED(linear_operator)
    Operator *op = elliptic_create(layout, components, coefficients, PRECISION_DOUBLE);
    SCOPED_FIELD Field diagonal = operator_field(op);
    op->diagonal(op, diagonal);
    field_make_consistent(diagonal);
    constraints_adapt_scaling(constraints, diagonal);
    return null_space_pins(null_space, diagonal);
}

Status assembled_elliptic_create(const Layout *layout, int components,
                                 const Coefficients *coefficients, const Constraints *constraints,
                                 const NullSpace *null_space, const AssembledOptions *options,
                                 Inverse **inverse)
{
    SCOPED_FIELD Field pins = find_pins(layout, components, coefficients, constraints, null_space);
    Assembled *self = create(pins, constraints, options->direct);
    *inverse = &self->inverse;
    REQUIRE(self->range.total <= INT_MAX, "the coarsest grid has more than %d unknowns", INT_MAX);
    SCOPED SparseMatrix matrix = assemble(self, coefficients);
    return options->direct ? factorise(self, &matrix, pins)
                           : distribute(self, &matrix, pins, options);
}

// Z is G^T G with G = weight^(1/2) B^T. A row of G is the sum of its parts in all patches.
Status assembled_z_create(const Divergence *divergence, Field weight,
                          const Constraints *constraints, Field pins,
                          const AssembledOptions *options, Inverse **inverse)
{
    Assembled *self = create(pins, NULL, false);
    *inverse = &self->inverse;
    const Layout *layout = weight.layout;
    IndexRange rows;
    SCOPED_FIELD Field numbers = number_unknowns(layout, 3, &rows);
    AlgebraicMatrix *g = NULL;
    TRY(algebraic_matrix_create(rows, self->range, 8, &g));
    FOR_EACH_NODE (layout, patch, p) {
        int copies[DIVERGENCE_COLUMN];
        Vec3 entries[DIVERGENCE_COLUMN];
        int64_t columns[DIVERGENCE_COLUMN];
        double values[3][DIVERGENCE_COLUMN];
        const int count = divergence_column(divergence, patch, p, copies, entries);
        const int copy = layout_copy(layout, patch, p);
        for (int m = 0; m < count; m++) {
            const Vec3 entry =
                constraint_project(constraints_at(constraints, patch, p), entries[m]);
            columns[m] = node_number(self->numbers, copies[m]);
            for (int c = 0; c < 3; c++)
                values[c][m] = sqrt(field_get_weight(weight, copy).c[c]) * entry.c[c];
        }
        for (int c = 0; c < 3; c++)
            algebraic_matrix_add(g, 3 * node_number(numbers, copy) + c, count, columns, values[c]);
    }
    start_iterative(self, g, pins, options, true);
    return STATUS_OK;
}
