#include "multigrid/rows.h"

#include "base/parallel.h"

Rows rows_create(const Layout *layout, int components, int team)
{
    int64_t first_node = 0;
    Rows rows = {team, parallel_team_member(team), NEW(int64_t, team + 1),
                 .total = components * layout->global_node_count,
                 .numbers = field_numbering(layout, &first_node)};
    SCOPED int64_t *of_rank = parallel_gather_all(&first_node, 1, sizeof first_node, &(size_t){0});
    for (int member = 0; member < team; member++)
        rows.starts[member] = components * of_rank[(int64_t)member * parallel_size() / team];
    rows.starts[team] = rows.total;
    if (rows.member >= 0) {
        rows.first = rows.starts[rows.member];
        rows.count = (int)(rows.starts[rows.member + 1] - rows.first);
    }
    return rows;
}

void rows_release(Rows *rows)
{
    memory_free(rows->starts);
    field_destroy(&rows->numbers);
}

// The last member whose rows start at or before `row`.
Address rows_address(const Rows *rows, int64_t row)
{
    int low = 0;
    for (int high = rows->team; high - low > 1;) {
        const int middle = (low + high) / 2;
        *(rows->starts[middle] <= row ? &low : &high) = middle;
    }
    return (Address){parallel_team_rank(rows->team, low), (int)(row - rows->starts[low])};
}
