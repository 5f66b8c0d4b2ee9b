#include "table/census.h"

#include "base/parallel.h"

static void keep_first(Specimen *first, double value, int index)
{
    if (index < first->index)
        *first = (Specimen){value, index};
}

static void count_row(Census *census, const double *values, int count, int first_index)
{
    for (int i = 0; i < count; i++) {
        const double value = values[i];
        census->range = range_with(census->range, value);
        if (value > 0 && value < INFINITY)
            continue;
        if (isnan(value)) {
            census->missing_count++;
            keep_first(&census->missing, value, first_index + i);
        }
        if (isinf(value))
            keep_first(&census->infinite, value, first_index + i);
        if (value <= 0)
            keep_first(&census->not_positive, value, first_index + i);
    }
}

static void count_tile(Census *census, const Tiles *tiles, int tile)
{
    const int *shape = tiles->store->shape, *extent = tiles->extent;
    const Slab slab = tiles_slab(tiles, tile);
    for (int k = 0; k < slab.count[2]; k++)
        for (int j = 0; j < slab.count[1]; j++) {
            const int row = slab.start[1] + j + shape[1] * (slab.start[2] + k);
            count_row(census, tiles->held[tile] + (ptrdiff_t)extent[0] * (j + extent[1] * k),
                      slab.count[0], slab.start[0] + shape[0] * row);
        }
}

static Status count_share(Census *census, Tiles *tiles)
{
    // A lone rank is likely to need them all, and decompressing them again would double its time.
    const bool keep = parallel_size() == 1 && tiles->store->compressed;
    const int end = (int)parallel_share_start(tiles->count, parallel_rank() + 1);
    for (int tile = (int)parallel_share_start(tiles->count, parallel_rank()); tile < end; tile++) {
        TRY(tiles_load(tiles, tile));
        count_tile(census, tiles, tile);
        if (!keep)
            tiles_drop(tiles, tile);
    }
    return STATUS_OK;
}

// Adding -0 changes no number, not even a zero's sign.
static void agree_on_first(Specimen *specimen)
{
    const int own = specimen->index;
    parallel_reduce(&specimen->index, 1, MPI_INT, MPI_MIN);
    specimen->value = parallel_sum(own == specimen->index ? specimen->value : -0.0);
}

Status census_take(Grid *grid, Census *census)
{
    const Specimen none = {.index = NO_VALUE};
    *census = (Census){EMPTY_RANGE, 0, none, none, none};
    TRY(status_agree(count_share(census, grid->values)));
    // A bound of -0 becomes 0, since which of the two is found depends on the order.
    census->range =
        (Range){0 - parallel_max(-census->range.low), 0 + parallel_max(census->range.high)};
    parallel_reduce(&census->missing_count, 1, MPI_INT, MPI_SUM);
    agree_on_first(&census->missing);
    agree_on_first(&census->infinite);
    agree_on_first(&census->not_positive);
    return STATUS_OK;
}
