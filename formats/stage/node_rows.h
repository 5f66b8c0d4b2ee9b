// The tables that have a row for each node of each macro. A shard's nodes lie scattered over its
// macro's rows, so they travel to ranks that each write or read one equal slice.
#pragma once

#include "field/solution.h"
#include "formats/stage/stage_group.h"

typedef enum { NODE_POSITION, NODE_VELOCITY, NODE_PRESSURE, NODE_MASS } NodeQuantity;

// This rank's slice of the velocity's nodes, with the pressure interpolated to them.
typedef struct NodeRows NodeRows;

// Collective. The solution is on shards that are dealt in any way.
NodeRows *node_rows_collect(const Solution *solution);
void node_rows_destroy(NodeRows *rows);
DEFINE_OWNED(node_rows, NodeRows)

// One quantity, at the nodes of a level that are in the slice.
typedef struct {
    const NodeRows *rows;
    NodeQuantity quantity;
    int level;
    RowRange range; // among the rows of that level
} NodeColumn;

NodeColumn node_rows_column(const NodeRows *rows, NodeQuantity quantity, int level);
// Its context is a NodeColumn.
Fill node_rows_fill;
// Collective.
void node_rows_write(Writer *writer, Table table, NodeColumn column);

// Collective. Reads a table of finite doubles for a level, as [slot][lattice node][column].
Status node_rows_read(hid_t group, Table table, int level, const Shards *shards, double *values);
