#include "multigrid/assembled.h"

#include "algebra/cholesky.h"
#include "base/parallel.h"
#include "field/hierarchy.h"
#include "operator/elliptic.h"

#include <limits.h>
#include <string.h>

// The nodes that a typical row reaches.
enum { ELLIPTIC_REACH = 15, GRADIENT_REACH = 8 };

typedef struct {
    Inverse inverse;
    const Constraints *constraints;
    Rows rows;
    Field work;       // in double
    Scatter *scatter; // between that and the rows
    double *x;        // per row of this rank
    // On the team, one of these:
    Cholesky *direct;
    AlgebraicSolver *iterative;
} Assembled;

static void sum_into_rows(const Assembled *self, Field field)
{
    array_assign(self->work.array, 1, field.array);
    memset(self->x, 0, (size_t)self->rows.count * sizeof *self->x);
    scatter_add(self->scatter, self->work.array.data, self->x);
}

static void apply(Inverse *inverse, Field rhs, Field x)
{
    const Assembled *self = (const Assembled *)inverse;
    if (self->constraints)
        constraints_apply(self->constraints, rhs);
    sum_into_rows(self, rhs);
    if (self->direct)
        cholesky_solve(self->direct, self->x);
    if (self->iterative)
        algebraic_solve(self->iterative, self->x);
    array_zero(self->work.array);
    scatter_fetch(self->scatter, self->x, self->work.array.data);
    array_assign(x.array, 1, self->work.array);
    constraints_apply_slip(self->constraints, x);
}

static void release(Inverse *inverse)
{
    Assembled *self = (Assembled *)inverse;
    rows_release(&self->rows);
    field_destroy(&self->work);
    scatter_destroy(self->scatter);
    memory_free(self->x);
    cholesky_destroy(self->direct);
    algebraic_solver_destroy(self->iterative);
}

static Scatter *connect_rows(const Rows *rows, Field field)
{
    SCOPED Address *addresses = NEW(Address, field.array.length * LANES);
    for (size_t i = 0; i < field.array.length * LANES; i++)
        addresses[i].rank = NOWHERE;
    FOR_EACH_NODE (field.layout, patch, p) {
        const int copy = layout_copy(field.layout, patch, p);
        for (int c = 0; c < field.components; c++)
            addresses[layout_offset(copy, field.components) + (size_t)c * LANES] =
                rows_address(rows, field.components * rows_node_number(rows, copy) + c);
    }
    return scatter_create(addresses, (int)field.array.length * LANES);
}

// It starts with the pins in `x`.
static Assembled *create(Field pins, const Constraints *constraints, bool direct)
{
    const Layout *layout = pins.layout;
    const int team = direct ? 1
                            : hierarchy_ranks_for((double)layout->global_node_count,
                                                  layout->domain->shards->team);
    Assembled *self = NEW(Assembled, 1);
    *self = (Assembled){{apply, release},
                        constraints,
                        rows_create(layout, pins.components, team),
                        .work = field_create(layout, pins.components, PRECISION_DOUBLE)};
    self->scatter = connect_rows(&self->rows, self->work);
    self->x = NEW(double, self->rows.count);
    sum_into_rows(self, pins);
    return self;
}

static void start_iterative(Assembled *self, AlgebraicMatrix *matrix,
                            const AssembledOptions *options, bool normal_equations)
{
    self->iterative = algebraic_solver_create(
        matrix, &(AlgebraicOptions){options->method, self->work.components, options->tolerance,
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
        first[v] = components * (int)rows_node_number(&self->rows, copy);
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

static Status factorise(Assembled *self, const SparseMatrix *matrix)
{
    SCOPED int *holders = NEW(int, matrix->count);
    for (size_t e = 0; e < matrix->count; e++)
        holders[e] = parallel_team_rank(1, 0);
    SCOPED SparseMatrix all = {0};
    all.items =
        parallel_route(matrix->items, holders, matrix->count, sizeof(SparseEntry), &all.count);
    all.capacity = all.count;
    if (self->rows.member < 0)
        return STATUS_OK;
    for (SparseEntry *entry = all.items; entry < all.items + all.count; entry++)
        if (entry->row == entry->column)
            entry->value *= 1 + self->x[entry->row];
    self->direct = cholesky_plan(self->rows.count, &all, &(CholeskyCost){0});
    return cholesky_factorise(self->direct);
}

static Status distribute(Assembled *self, const SparseMatrix *matrix,
                         const AssembledOptions *options)
{
    AlgebraicMatrix *rows = NULL;
    TRY(algebraic_matrix_create(&self->rows, &self->rows, ELLIPTIC_REACH * self->work.components,
                                &rows));
    for (int64_t row = self->rows.first; row < self->rows.first + self->rows.count; row++)
        algebraic_matrix_add(rows, row, 1, &row, &(double){0});
    for (const SparseEntry *entry = matrix->items; entry < matrix->items + matrix->count; entry++) {
        algebraic_matrix_add(rows, entry->row, 1, &(int64_t){entry->column}, &entry->value);
        if (entry->row != entry->column)
            algebraic_matrix_add(rows, entry->column, 1, &(int64_t){entry->row}, &entry->value);
    }
    start_iterative(self, rows, options, false);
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

static Status check_unknowns(double count)
{
    REQUIRE(count <= INT_MAX,
            "the coarsest grid has %.3g unknowns, and the limit is %d; lower --coarsest-level",
            count, INT_MAX);
    return STATUS_OK;
}

Status assembled_check_elliptic(double nodes, int ranks)
{
    TRY(check_unknowns(3 * nodes));
    return algebraic_check_size(3 * nodes, 9 * ELLIPTIC_REACH * nodes / ranks);
}

Status assembled_check_z(double nodes, int ranks)
{
    return algebraic_check_size(3 * nodes, 3 * GRADIENT_REACH * nodes / ranks);
}

Status assembled_elliptic_create(const Layout *layout, int components,
                                 const Coefficients *coefficients, const Constraints *constraints,
                                 const NullSpace *null_space, const AssembledOptions *options,
                                 Inverse **inverse)
{
    SCOPED_FIELD Field pins = find_pins(layout, components, coefficients, constraints, null_space);
    Assembled *self = create(pins, constraints, options->direct);
    *inverse = &self->inverse;
    TRY(check_unknowns((double)self->rows.total));
    SCOPED SparseMatrix matrix = assemble(self, coefficients);
    return options->direct ? status_agree(factorise(self, &matrix))
                           : distribute(self, &matrix, options);
}

// Z is G^T G with G = weight^(1/2) B^T. A row of G is the sum of its parts in all patches.
Status assembled_z_create(const Divergence *divergence, Field weight,
                          const Constraints *constraints, Field pins,
                          const AssembledOptions *options, Inverse **inverse)
{
    Assembled *self = create(pins, NULL, false);
    *inverse = &self->inverse;
    const Layout *layout = weight.layout;
    SCOPED_ROWS Rows rows = rows_create(layout, 3, self->rows.team);
    AlgebraicMatrix *g = NULL;
    TRY(algebraic_matrix_create(&rows, &self->rows, GRADIENT_REACH, &g));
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
            columns[m] = rows_node_number(&self->rows, copies[m]);
            for (int c = 0; c < 3; c++)
                values[c][m] = sqrt(field_get_weight(weight, copy).c[c]) * entry.c[c];
        }
        for (int c = 0; c < 3; c++)
            algebraic_matrix_add(g, 3 * rows_node_number(&rows, copy) + c, count, columns,
                                 values[c]);
    }
    start_iterative(self, g, options, true);
    return STATUS_OK;
}
