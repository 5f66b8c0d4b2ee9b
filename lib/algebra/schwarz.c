#include "algebra/schwarz.h"

#include "base/parallel.h"
#include "base/sort.h"

#include <string.h>

// With less of either, sticky air in three pieces took a tenth more outer iterations.
enum { OVERLAP = 2, CG_STEPS = 2 }; // the first in steps along the matrix's graph
enum { SMALLEST_PIECE = 500 };      // rows

typedef LIST(int) Rows;

typedef struct {
    Rows rows; // places in Schwarz.known
    Cholesky *factor;
} Piece;

struct Schwarz {
    int size, piece_count;
    int first, count; // this rank's rows: the cores of its pieces
    Rows known;       // those, and the overlap; ascending
    int own;          // the place of `first` among them
    // Their entries in both triangles, sorted, with places for rows and columns.
    SparseMatrix matrix;
    LIST(Piece) pieces;
    Scatter *overlap; // of the known rows
    double bytes;
};

static int first_piece(const Schwarz *self, int rank)
{
    return (int)parallel_share_start(self->piece_count, rank);
}

static int first_row(const Schwarz *self, int piece)
{
    return (int)deal_start(self->size, self->piece_count, piece);
}

Address schwarz_address(const Schwarz *schwarz, int row)
{
    const int piece = deal_part(schwarz->size, schwarz->piece_count, row);
    const int rank = parallel_share_holder(schwarz->piece_count, piece);
    return (Address){rank, row - first_row(schwarz, first_piece(schwarz, rank))};
}

// Solving ----------------------------------------------------------------------------------------

static void solve_pieces(const Schwarz *self, const double *r, double *z)
{
    const size_t known = self->known.count;
    SCOPED double *rhs = NEW(double, known), *sum = NEW(double, known), *x = NEW(double, known);
    scatter_fetch(self->overlap, r, rhs);
    for (const Piece *p = self->pieces.items; p < self->pieces.items + self->pieces.count; p++) {
        for (size_t i = 0; i < p->rows.count; i++)
            x[i] = rhs[p->rows.items[i]];
        cholesky_solve(p->factor, x);
        for (size_t i = 0; i < p->rows.count; i++)
            sum[p->rows.items[i]] += x[i];
    }
    memset(z, 0, (size_t)self->count * sizeof *z);
    scatter_add(self->overlap, sum, z);
}

static void multiply(const Schwarz *self, const double *x, double *y)
{
    SCOPED double *known = NEW(double, self->known.count);
    scatter_fetch(self->overlap, x, known);
    memset(y, 0, (size_t)self->count * sizeof *y);
    const SparseEntry *entries = self->matrix.items;
    for (const SparseEntry *e = entries; e < entries + self->matrix.count; e++)
        y[e->row - self->own] += e->value * known[e->column];
}

static double dot(const Schwarz *self, const double *a, const double *b)
{
    double sum = 0;
    for (int i = 0; i < self->count; i++)
        sum += a[i] * b[i];
    return parallel_sum(sum);
}

void schwarz_solve(Schwarz *schwarz, double *x)
{
    const int count = schwarz->count;
    if (schwarz->piece_count == 1) {
        if (count > 0)
            cholesky_solve(schwarz->pieces.items->factor, x);
        return;
    }
    SCOPED double *residual = memory_copy(x, (size_t)count, sizeof *x);
    SCOPED double *direction = NEW(double, count), *work = NEW(double, count);
    memset(x, 0, (size_t)count * sizeof *x);
    double previous = 1;
    for (int step = 0; step < CG_STEPS; step++) {
        solve_pieces(schwarz, residual, work);
        const double square = dot(schwarz, residual, work);
        for (int i = 0; i < count; i++)
            direction[i] = work[i] + square / previous * direction[i];
        multiply(schwarz, direction, work);
        const double curvature = dot(schwarz, direction, work);
        if (!(square > 0 && curvature > 0))
            return;
        for (int i = 0; i < count; i++) {
            x[i] += square / curvature * direction[i];
            residual[i] -= square / curvature * work[i];
        }
        previous = square;
    }
}

// Set-up -----------------------------------------------------------------------------------------

static void receive(Schwarz *self, const SparseMatrix *out, const int *ranks)
{
    size_t count = 0;
    SCOPED SparseEntry *in =
        parallel_route(out->items, ranks, out->count, sizeof(SparseEntry), &count);
    for (size_t e = 0; e < count; e++)
        LIST_PUSH(self->matrix, in[e]);
    sparse_merge(&self->matrix);
}

static void deal_rows(Schwarz *self, const SparseMatrix *lower)
{
    SCOPED SparseMatrix out = {0};
    for (const SparseEntry *e = lower->items; e < lower->items + lower->count; e++) {
        LIST_PUSH(out, *e);
        if (e->row != e->column && self->piece_count > 1)
            LIST_PUSH(out, (SparseEntry){e->column, e->row, e->value});
    }
    SCOPED int *ranks = NEW(int, out.count);
    for (size_t e = 0; e < out.count; e++)
        ranks[e] = schwarz_address(self, out.items[e].row).rank;
    receive(self, &out, ranks);
    for (int row = 0; row < self->count; row++)
        LIST_PUSH(self->known, self->first + row);
}

static const SparseEntry *row_start(const SparseMatrix *matrix, int row)
{
    return matrix->items +
           sort_lower_bound(matrix->items, matrix->count, sizeof(SparseEntry), 1, &row);
}

#define FOR_EACH_IN_ROW(matrix, row, e)                                                      \
    for (const SparseEntry *e = row_start(matrix, row), *end = row_start(matrix, (row) + 1); \
         (e) < end; (e)++)

// The place of a row among some sorted ones, or -1.
static int place_of(Rows rows, int row)
{
    const size_t place = sort_lower_bound(rows.items, rows.count, sizeof(int), 1, &row);
    return place < rows.count && rows.items[place] == row ? (int)place : -1;
}

// Fetches the rows that the known ones couple to.
static void widen(Schwarz *self)
{
    SCOPED Rows missing = {0};
    for (size_t e = 0; e < self->matrix.count; e++) {
        const int column = self->matrix.items[e].column;
        if ((column < self->first || column >= self->first + self->count) &&
            place_of(self->known, column) < 0)
            LIST_PUSH(missing, column);
    }
    sort_records(missing.items, missing.count, sizeof(int), 1);
    SCOPED LIST(Address) wishes = {0};
    SCOPED Rows holders = {0};
    for (const int *row = missing.items; row < missing.items + missing.count; row++)
        if (row == missing.items || *row != row[-1]) {
            LIST_PUSH(self->known, *row);
            LIST_PUSH(wishes, (Address){parallel_rank(), *row});
            LIST_PUSH(holders, schwarz_address(self, *row).rank);
        }
    sort_records(self->known.items, self->known.count, sizeof(int), 1);

    size_t count = 0;
    SCOPED Address *asked =
        parallel_route(wishes.items, holders.items, wishes.count, sizeof(Address), &count);
    SCOPED SparseMatrix out = {0};
    SCOPED Rows ranks = {0};
    for (const Address *wish = asked; wish < asked + count; wish++)
        FOR_EACH_IN_ROW (&self->matrix, wish->index, e) {
            LIST_PUSH(out, *e);
            LIST_PUSH(ranks, wish->rank);
        }
    receive(self, &out, ranks.items);
}

// Keeps the entries between the `count` known rows from place `first` on and any known one.
static void keep_rows(Schwarz *self, int first, int count)
{
    size_t kept = 0;
    for (size_t e = 0; e < self->matrix.count; e++) {
        const SparseEntry entry = self->matrix.items[e];
        if (entry.row >= first && entry.row < first + count && entry.column >= 0)
            self->matrix.items[kept++] = entry;
    }
    self->matrix.count = self->matrix.capacity = kept;
    self->matrix.items = memory_resize(self->matrix.items, kept, sizeof(SparseEntry));
}

static void use_places(Schwarz *self)
{
    for (SparseEntry *e = self->matrix.items; e < self->matrix.items + self->matrix.count; e++)
        *e = (SparseEntry){place_of(self->known, e->row), place_of(self->known, e->column),
                           e->value};
    keep_rows(self, 0, (int)self->known.count);
    self->own = MAX(0, place_of(self->known, self->first));
    SCOPED Address *addresses = NEW(Address, self->known.count);
    for (size_t k = 0; k < self->known.count; k++)
        addresses[k] = schwarz_address(self, self->known.items[k]);
    self->overlap = scatter_create(addresses, (int)self->known.count);
}

static Piece plan_piece(const Schwarz *self, int number, CholeskyCost *cost)
{
    Piece piece = {0};
    SCOPED int *inside = NEW(int, self->known.count); // 1 + the place in the piece
    for (int row = first_row(self, number); row < first_row(self, number + 1); row++) {
        LIST_PUSH(piece.rows, self->own + row - self->first);
        inside[self->own + row - self->first] = (int)piece.rows.count;
    }
    size_t done = 0;
    for (int layer = 0; layer < OVERLAP; layer++)
        for (const size_t count = piece.rows.count; done < count; done++)
            FOR_EACH_IN_ROW (&self->matrix, piece.rows.items[done], e)
                if (!inside[e->column]) {
                    LIST_PUSH(piece.rows, e->column);
                    inside[e->column] = (int)piece.rows.count;
                }
    SparseMatrix block = {0};
    for (int i = 0; i < (int)piece.rows.count; i++)
        FOR_EACH_IN_ROW (&self->matrix, piece.rows.items[i], e)
            if (inside[e->column])
                sparse_add(&block, i, inside[e->column] - 1, e->value);
    piece.factor = cholesky_plan((int)piece.rows.count, &block, cost);
    return piece;
}

static Schwarz *plan(int size, const SparseMatrix *matrix, int piece_count, CholeskyCost *total)
{
    Schwarz *self = NEW(Schwarz, 1);
    *self = (Schwarz){.size = size, .piece_count = piece_count};
    const int first = first_piece(self, parallel_rank()),
              end = first_piece(self, parallel_rank() + 1);
    self->first = first_row(self, first);
    self->count = first_row(self, end) - self->first;
    deal_rows(self, matrix);
    for (int layer = 0; layer < OVERLAP && piece_count > 1; layer++)
        widen(self);
    use_places(self);
    *total = (CholeskyCost){0};
    for (int number = first; number < end; number++) {
        CholeskyCost cost;
        LIST_PUSH(self->pieces, plan_piece(self, number, &cost));
        *total = (CholeskyCost){total->bytes + cost.bytes, total->flops + cost.flops};
    }
    self->bytes = total->bytes;
    keep_rows(self, self->own, piece_count > 1 ? self->count : 0);
    return self;
}

// Rows that fill a volume make far denser factors than those of a surface, so they get more pieces.
Status schwarz_create(int size, SparseMatrix *matrix, SchwarzBudget budget, Schwarz **schwarz)
{
    sparse_merge(matrix);
    for (int pieces = (size - 1) / budget.rows + 1;; pieces *= 4) {
        CholeskyCost cost;
        *schwarz = plan(size, matrix, pieces, &cost);
        const bool fits = parallel_max(cost.bytes) <= budget.cost.bytes;
        const bool quick = parallel_max(cost.flops) <= budget.cost.flops;
        const bool last = size / pieces < 4 * SMALLEST_PIECE;
        if (fits && (quick || last))
            break;
        REQUIRE(!last, "its factors do not fit in memory");
        schwarz_destroy(*schwarz);
    }
    Status status = STATUS_OK;
    for (size_t p = 0; p < (*schwarz)->pieces.count && status == STATUS_OK; p++)
        status = cholesky_factorise((*schwarz)->pieces.items[p].factor);
    return status_agree(status);
}

void schwarz_destroy(Schwarz *schwarz)
{
    if (!schwarz)
        return;
    for (size_t p = 0; p < schwarz->pieces.count; p++) {
        memory_free(schwarz->pieces.items[p].rows.items);
        cholesky_destroy(schwarz->pieces.items[p].factor);
    }
    memory_free(schwarz->pieces.items);
    memory_free(schwarz->known.items);
    memory_free(schwarz->matrix.items);
    scatter_destroy(schwarz->overlap);
    memory_free(schwarz);
}

int schwarz_row_count(const Schwarz *schwarz)
{
    return schwarz->count;
}

int schwarz_piece_count(const Schwarz *schwarz)
{
    return schwarz->piece_count;
}

double schwarz_bytes(const Schwarz *schwarz)
{
    return schwarz->bytes;
}
