#include "solver/band.h"

#include "algebra/schwarz.h"
#include "base/parallel.h"
#include "base/sort.h"
#include "base/timer.h"
#include "field/sharing.h"

#include <limits.h>
#include <string.h>

// A pressure is in the band if the weights in its row of B differ by this factor. Anything from 10
// on gives the same iterations. It is not round, so that rounding decides no usual contrast.
static const double JUMP = 120;
// Per row, at the peak of the assembly.
static const double ASSEMBLY_BYTES = 4000;

typedef struct {
    Inverse inverse;
    LIST(int) copies;
    double *values; // per copy
    double *x;      // per row that this rank holds
    Scatter *scatter;
    Schwarz *schwarz;
} Band;

static void apply(Inverse *inverse, Field rhs, Field x)
{
    TIMED("Z at the jumps");
    const Band *self = (const Band *)inverse;
    for (size_t c = 0; c < self->copies.count; c++)
        self->values[c] = field_get(rhs, self->copies.items[c], 0);
    memset(self->x, 0, (size_t)schwarz_row_count(self->schwarz) * sizeof(double));
    scatter_add(self->scatter, self->values, self->x);
    schwarz_solve(self->schwarz, self->x);
    scatter_fetch(self->scatter, self->x, self->values);
    array_zero(x.array);
    for (size_t c = 0; c < self->copies.count; c++)
        field_set(x, self->copies.items[c], 0, self->values[c]);
}

static void release(Inverse *inverse)
{
    Band *self = (Band *)inverse;
    memory_free(self->copies.items);
    memory_free(self->values);
    memory_free(self->x);
    scatter_destroy(self->scatter);
    schwarz_destroy(self->schwarz);
}

// Consistent, and positive in the band.
static Field find_band(const Stokes *stokes, Field weight)
{
    SCOPED_FIELD Field least = field_create(stokes->pressure, 1, PRECISION_DOUBLE);
    const Field most = field_like(least);
    double *low = least.array.data, *high = most.array.data;
    FOR_EACH_NODE (stokes->velocity, patch, p) {
        const double w = field_get(weight, layout_copy(stokes->velocity, patch, p), 0);
        int copies[DIVERGENCE_COLUMN];
        const int count = w > 0 ? divergence_column(stokes->divergence, patch, p, copies, NULL) : 0;
        for (const int *c = copies; c < copies + count; c++) {
            low[*c] = low[*c] > 0 ? MIN(low[*c], w) : w;
            high[*c] = MAX(high[*c], w);
        }
    }
    for (int copy = 0; copy < layout_copy_count(stokes->pressure); copy++)
        high[copy] = high[copy] > JUMP * low[copy];
    field_make_consistent(most);
    return most;
}

// Per pressure copy: 1 + its row of the band, or 0.
static Field number_rows(const Stokes *stokes, Field weight, int64_t *total)
{
    const Layout *layout = stokes->pressure;
    const Field rows = find_band(stokes, weight);
    field_keep_owners(rows);
    int64_t count = 0;
    for (int copy = 0; copy < layout_copy_count(layout); copy++)
        count += field_get(rows, copy, 0) > 0;
    int64_t next = parallel_offset(count, total);
    FOR_EACH_NODE (layout, patch, p)
        if (field_get(rows, layout_copy(layout, patch, p), 0) > 0)
            field_set(rows, layout_copy(layout, patch, p), 0, (double)++next);
    field_make_consistent(rows);
    return rows;
}

// One patch's share of an entry of B.
typedef struct {
    int copy, row; // of the velocity, and of the band
    Vec3 value;
} Share;

typedef LIST(Share) Shares;

static int column_shares(const Stokes *stokes, Field rows, int patch, LatticePoint p, Share *shares)
{
    int copies[DIVERGENCE_COLUMN], found = 0;
    const int count = divergence_column(stokes->divergence, patch, p, copies, NULL);
    for (int m = 0; m < count; m++)
        found += field_get(rows, copies[m], 0) > 0;
    if (found == 0)
        return 0;
    Vec3 entries[DIVERGENCE_COLUMN];
    divergence_column(stokes->divergence, patch, p, copies, entries);
    const Constraint *constraint = constraints_at(stokes->constraints, patch, p);
    const int copy = layout_copy(stokes->velocity, patch, p);
    found = 0;
    for (int m = 0; m < count; m++)
        if (field_get(rows, copies[m], 0) > 0)
            shares[found++] = (Share){copy, (int)field_get(rows, copies[m], 0) - 1,
                                      constraint_project(constraint, entries[m])};
    return found;
}

// Adds b W^-1 b^T for a whole column b of B.
static void add_column(const Share *column, size_t count, Field weight, SparseSum *sum)
{
    for (const Share *a = column; a < column + count; a++) {
        Vec3 scaled = field_get_weight(weight, a->copy);
        for (int c = 0; c < 3; c++)
            scaled.c[c] *= a->value.c[c];
        for (const Share *b = column; b < column + count; b++)
            sparse_add(&sum->matrix, a->row, b->row, vec3_dot(scaled, b->value));
    }
    sparse_sum_tidy(sum);
}

// Where patches meet, the owner of a velocity node puts its column together.
static void add_shared_columns(Shares *shares, Field weight, SparseSum *sum)
{
    SCOPED_FIELD Field owned = field_like(weight);
    array_assign(owned.array, 1, weight.array);
    field_keep_owners(owned);
    size_t count = 0;
    SCOPED Share *others =
        sharing_spread(weight.layout, shares->items, shares->count, sizeof(Share), &count);
    for (size_t o = 0; o < count; o++)
        if (field_get(owned, others[o].copy, 0) > 0)
            LIST_PUSH(*shares, others[o]);
    sort_records(shares->items, shares->count, sizeof(Share), 2);

    for (Share *next = shares->items, *end = next + shares->count; next < end;) {
        Share *column = next, *last = next;
        while (++next < end && next->copy == column->copy)
            if (next->row == last->row)
                last->value = vec3_add(last->value, next->value);
            else
                *++last = *next;
        add_column(column, (size_t)(last - column) + 1, owned, sum);
    }
}

static SparseMatrix assemble(const Stokes *stokes, Field weight, Field rows)
{
    const Layout *layout = stokes->velocity;
    SparseSum sum = {0};
    SCOPED Shares shared = {0};
    FOR_EACH_NODE (layout, patch, p) {
        Share column[DIVERGENCE_COLUMN];
        const int count = column_shares(stokes, rows, patch, p, column);
        if (lattice_entity(layout->n, p.i, p.j, p.k) == ENTITY_INTERIOR)
            add_column(column, (size_t)count, weight, &sum);
        else
            for (int m = 0; m < count; m++)
                LIST_PUSH(shared, column[m]);
    }
    add_shared_columns(&shared, weight, &sum);
    return sum.matrix;
}

// The band may be all of a closed part, whose constant pressure is free.
static void pin(const Stokes *stokes, Field weight, Field rows, SparseMatrix *matrix)
{
    SCOPED_FIELD Field diagonal = field_create(stokes->pressure, 1, weight.array.precision);
    divergence_diagonal(stokes->divergence, weight, false, diagonal);
    field_make_consistent(diagonal);
    SCOPED_FIELD Field pins = null_space_pins(stokes->pressure_modes, diagonal);
    for (int copy = 0; copy < layout_copy_count(stokes->pressure); copy++) {
        const int row = (int)field_get(rows, copy, 0) - 1;
        if (row >= 0)
            sparse_add(matrix, row, row, field_get(pins, copy, 0) * field_get(diagonal, copy, 0));
    }
}

// A piece may be as large as a rank's share of the pressures, and its factorisation take as long as
// some fifty iterations. Small problems get a few seconds.
static SchwarzBudget budget_of(const Stokes *stokes, double room)
{
    const double pressures = (double)stokes->pressure->global_node_count / parallel_size();
    return (SchwarzBudget){(int)fmax(12000, pressures),
                           {room / parallel_size(), fmax(5e9, 1.5e5 * pressures)}};
}

Inverse *band_create(const Stokes *stokes, Field weight, double room, BandSize *size)
{
    *size = (BandSize){0};
    SCOPED_FIELD Field rows = number_rows(stokes, weight, &size->nodes);
    if (size->nodes == 0 || size->nodes >= INT_MAX || ASSEMBLY_BYTES * (double)size->nodes > room)
        return NULL;
    SCOPED SparseMatrix matrix = assemble(stokes, weight, rows);
    pin(stokes, weight, rows, &matrix);

    Band *self = NEW(Band, 1);
    self->inverse = (Inverse){apply, release};
    OWNED(inverse) Inverse *result = &self->inverse;
    if (schwarz_create((int)size->nodes, &matrix, budget_of(stokes, room), &self->schwarz) !=
        STATUS_OK)
        return NULL;
    size->pieces = schwarz_piece_count(self->schwarz);
    size->bytes = parallel_size() * parallel_max(schwarz_bytes(self->schwarz));

    SCOPED LIST(Address) addresses = {0};
    for (int copy = 0; copy < layout_copy_count(stokes->pressure); copy++)
        if (field_get(rows, copy, 0) > 0) {
            LIST_PUSH(self->copies, copy);
            LIST_PUSH(addresses, schwarz_address(self->schwarz, (int)field_get(rows, copy, 0) - 1));
        }
    self->scatter = scatter_create(addresses.items, (int)addresses.count);
    self->values = NEW(double, self->copies.count);
    self->x = NEW(double, schwarz_row_count(self->schwarz));
    return TAKE(result);
}
