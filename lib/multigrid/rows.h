// The rows of a matrix for the unknowns of a layout, on as many ranks as they are worth. Unknown c
// of node n is row components * n + c, and each member of a team takes the nodes of some
// consecutive ranks.
#pragma once

#include "base/scatter.h"
#include "field/field.h"

typedef struct {
    int team, member; // see parallel_team_rank()
    int64_t *starts;  // per member, and the total
    int64_t first, total;
    int count;     // on this rank
    Field numbers; // of the nodes
} Rows;

// Collective.
Rows rows_create(const Layout *layout, int components, int team);
void rows_release(Rows *rows);
#define SCOPED_ROWS __attribute__((cleanup(rows_release)))

Address rows_address(const Rows *rows, int64_t row);

static inline int64_t rows_node_number(const Rows *rows, int copy)
{
    return (int64_t)field_get(rows->numbers, copy, 0);
}
