#include "formats/stage/node_rows.h"

#include "base/parallel.h"
#include "base/scatter.h"
#include "geometry/map.h"

// So many nodes travel at a time, or one shard's.
enum { NODES_PER_ROUND = 1 << 13 };

typedef struct {
    Vec3 velocity;
    double pressure, mass;
} NodeValues;

struct NodeRows {
    const Mesh *mesh;
    int level;
    RowRange slice;
    NodeValues *values;
};

static int64_t row_count(const Mesh *mesh, int level)
{
    return (int64_t)mesh->macro_count * lattice_node_count(level);
}

// Where a shard lies among the rows of a level.
typedef struct {
    int level; // counted from the shard
    int64_t first_row;
    LatticeElement element;
} Seat;

static Seat seat_of(const Shards *shards, int slot, int level)
{
    return (Seat){level - shards->depth,
                  (int64_t)shards_macro(shards, slot) * lattice_node_count(level),
                  lattice_element(shards->depth, shards_index(shards, slot))};
}

static int64_t row_of(const Seat *seat, LatticePoint p)
{
    return seat->first_row + lattice_index(lattice_embed(&seat->element, seat->level, p));
}

// Writing ----------------------------------------------------------------------------------------

typedef struct {
    int64_t row;
    NodeValues values;
} Delivery;

typedef struct {
    LIST(Delivery) deliveries;
    LIST(int) ranks;
} Outbox;

// The copies of a node agree, but for the mass, of which each has a share.
static void accept(NodeRows *rows, const Delivery *delivery)
{
    NodeValues *values = &rows->values[delivery->row - rows->slice.first];
    *values = (NodeValues){delivery->values.velocity, delivery->values.pressure,
                           values->mass + delivery->values.mass};
}

static void send_shard(NodeRows *rows, const Solution *solution, int slot, Outbox *outbox)
{
    const Seat seat = seat_of(solution->shards, slot, rows->level);
    const int64_t total = row_count(rows->mesh, rows->level);
    int64_t node = (int64_t)slot * lattice_node_count(seat.level);
    for (LatticePoint p = {0}; p.i <= 1 << seat.level; lattice_advance(&p), node++) {
        const Delivery delivery = {row_of(&seat, p),
                                   {solution->velocity[node], solution_pressure(solution, slot, p),
                                    solution->mass ? solution->mass[node] : 0}};
        if (delivery.row >= rows->slice.first &&
            delivery.row < rows->slice.first + rows->slice.count) {
            accept(rows, &delivery);
        } else {
            LIST_PUSH(outbox->deliveries, delivery);
            LIST_PUSH(outbox->ranks, parallel_share_holder(total, delivery.row));
        }
    }
}

NodeRows *node_rows_collect(const Solution *solution)
{
    const Shards *shards = solution->shards;
    const RowRange slice = rows_share(row_count(shards->mesh, solution->level));
    NodeRows *rows = NEW(NodeRows, 1);
    *rows = (NodeRows){shards->mesh, solution->level, slice, NEW(NodeValues, slice.count)};
    for (int slot = 0; parallel_max(slot < shards->count) > 0;) {
        Outbox outbox = {0};
        while (slot < shards->count && outbox.ranks.count < NODES_PER_ROUND)
            send_shard(rows, solution, slot++, &outbox);
        size_t count = 0;
        SCOPED Delivery *in = parallel_route(outbox.deliveries.items, outbox.ranks.items,
                                             outbox.ranks.count, sizeof(Delivery), &count);
        for (size_t d = 0; d < count; d++)
            accept(rows, &in[d]);
        memory_free(outbox.deliveries.items);
        memory_free(outbox.ranks.items);
    }
    return rows;
}

void node_rows_destroy(NodeRows *rows)
{
    if (rows)
        memory_free(rows->values);
    memory_free(rows);
}

// The velocity's row for a node of a level. Both kinds of rows are in the same order.
static int64_t finest_row(const NodeRows *rows, int level, int64_t macro, LatticePoint p)
{
    const int scale = 1 << (rows->level - level);
    return macro * lattice_node_count(rows->level) +
           lattice_index(lattice_point(scale * p.i, scale * p.j, scale * p.k));
}

// How many rows of a level come before a row of the velocity.
static int64_t rows_before(const NodeRows *rows, int level, int64_t row)
{
    const int per_macro = lattice_node_count(level);
    int64_t low = 0;
    for (int64_t high = row_count(rows->mesh, level); low < high;) {
        const int64_t middle = low + (high - low) / 2;
        if (finest_row(rows, level, middle / per_macro, lattice_node((int)(middle % per_macro))) <
            row)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

NodeColumn node_rows_column(const NodeRows *rows, NodeQuantity quantity, int level)
{
    const int64_t first = rows_before(rows, level, rows->slice.first);
    const int64_t end = rows_before(rows, level, rows->slice.first + rows->slice.count);
    return (NodeColumn){rows, quantity, level, {first, end - first}};
}

// Fills in nodes of one macro from `p` on, and returns where they end.
static double *fill_from_macro(const NodeColumn *column, int macro, LatticePoint p, int64_t count,
                               double *next)
{
    const NodeRows *rows = column->rows;
    const Tetrahedron shape = mesh_macro(rows->mesh, macro);
    const Map map = map_of(rows->mesh, macro);
    for (; count > 0; count--, lattice_advance(&p)) {
        const NodeValues *values =
            &rows->values[finest_row(rows, column->level, macro, p) - rows->slice.first];
        if (column->quantity == NODE_PRESSURE || column->quantity == NODE_MASS) {
            *next++ = column->quantity == NODE_MASS ? values->mass : values->pressure;
            continue;
        }
        *(Vec3 *)next = column->quantity == NODE_VELOCITY
                            ? values->velocity
                            : map_point(&map, lattice_position(&shape, column->level, p));
        next += 3;
    }
    return next;
}

void node_rows_fill(void *context, int64_t first, int64_t count, void *rows)
{
    const NodeColumn *column = context;
    const int per_macro = lattice_node_count(column->level);
    const int64_t end = column->range.first + first + count;
    for (int64_t row = end - count; row < end; row += count) {
        const int node = (int)(row % per_macro);
        count = MIN(end - row, per_macro - node);
        rows = fill_from_macro(column, (int)(row / per_macro), lattice_node(node), count, rows);
    }
}

void node_rows_write(Writer *writer, Table table, NodeColumn column)
{
    writer_generate(writer, table, column.range.count, node_rows_fill, &column);
}

// Reading ----------------------------------------------------------------------------------------

static Status read_finite(hid_t group, Table table, int64_t rows, const RowRange *ranges, int count,
                          double *values)
{
    TRY(reader_ranges(group, table, rows, ranges, count, values));
    for (int r = 0; r < count; r++)
        for (int64_t i = 0; i < ranges[r].count * table.columns; i++, values++)
            REQUIRE(isfinite(*values), "its %s holds the value %g", table.name, *values);
    return STATUS_OK;
}

static Scatter *connect_shards(const Shards *shards, int level)
{
    const int64_t total = row_count(shards->mesh, level);
    SCOPED LIST(Address) addresses = {0};
    for (int slot = 0; slot < shards->count; slot++) {
        const Seat seat = seat_of(shards, slot, level);
        for (LatticePoint p = {0}; p.i <= 1 << seat.level; lattice_advance(&p)) {
            const int64_t row = row_of(&seat, p);
            const int rank = parallel_share_holder(total, row);
            LIST_PUSH(addresses, (Address){rank, (int)(row - parallel_share_start(total, rank))});
        }
    }
    return scatter_create(addresses.items, (int)addresses.count);
}

static Status read_through_slices(hid_t group, Table table, int level, const Shards *shards,
                                  double *values)
{
    const int64_t total = row_count(shards->mesh, level);
    const int64_t nodes = (int64_t)shards->count * lattice_node_count(level - shards->depth);
    const RowRange slice = rows_share(total);
    SCOPED double *rows = NEW(double, table.columns *slice.count);
    TRY(status_agree(read_finite(group, table, total, &slice, 1, rows)));
    OWNED(scatter) Scatter *scatter = connect_shards(shards, level);
    SCOPED double *entries = NEW(double, slice.count), *items = NEW(double, nodes);
    for (int c = 0; c < table.columns; c++) {
        for (int64_t row = 0; row < slice.count; row++)
            entries[row] = rows[table.columns * row + c];
        scatter_fetch(scatter, entries, items);
        for (int64_t node = 0; node < nodes; node++)
            values[table.columns * node + c] = items[node];
    }
    return STATUS_OK;
}

Status node_rows_read(hid_t group, Table table, int level, const Shards *shards, double *values)
{
    if (shards->depth > 0)
        return read_through_slices(group, table, level, shards, values);
    SCOPED RowRange *ranges = NEW(RowRange, shards->count);
    for (int slot = 0; slot < shards->count; slot++)
        ranges[slot] =
            (RowRange){seat_of(shards, slot, level).first_row, lattice_node_count(level)};
    return status_agree(
        read_finite(group, table, row_count(shards->mesh, level), ranges, shards->count, values));
}
