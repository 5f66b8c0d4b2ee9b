#include "formats/input/shared_grid.h"

#include "base/parallel.h"
#include "formats/input/ascii_grid.h"

typedef struct {
    MemoryStore memory;
    MPI_Win window;
} SharedStore;

static void free_window(Store *self)
{
    MPI_Win_free(&((SharedStore *)self)->window);
}

// In these two, `parsed` is NULL on all but the machine's first rank.
static Store *share_values(MPI_Comm machine, const Grid *parsed, const int shape[3])
{
    SharedStore *shared = NEW(SharedStore, 1);
    MPI_Aint bytes = parsed ? grid_point_count(parsed) * (MPI_Aint)sizeof(double) : 0;
    int unit = sizeof(double);
    double *values = NULL;
    MPI_Win_allocate_shared(bytes, unit, MPI_INFO_NULL, machine, (void *)&values, &shared->window);
    MPI_Win_shared_query(shared->window, 0, &bytes, &unit, (void *)&values);
    MPI_Win_fence(0, shared->window);
    if (parsed) {
        const Store *own = parsed->values->store; // in memory, so it cannot fail
        own->read(own, &(Slab){.count = {shape[0], shape[1], shape[2]}}, values);
    }
    MPI_Win_fence(MPI_MODE_NOSUCCEED, shared->window);
    shared->memory = memory_store(shape, values, free_window);
    return &shared->memory.store;
}

static Grid *share(MPI_Comm machine, const Grid *parsed)
{
    Grid *grid = parsed ? memory_copy(parsed, 1, sizeof *grid) : NEW(Grid, 1);
    MPI_Bcast(grid, sizeof *grid, MPI_BYTE, 0, machine); // its pointers are all replaced below
    for (Axis *axis = grid->axes; axis < grid->axes + DIRECTION_COUNT; axis++) {
        const int count = axis->count;
        axis->points =
            parsed ? memory_copy(axis->points, count, sizeof(double)) : NEW(double, count);
        axis->offsets = parsed ? memory_copy(axis->offsets, count, sizeof(int)) : NEW(int, count);
        MPI_Bcast(axis->points, count, MPI_DOUBLE, 0, machine);
        MPI_Bcast(axis->offsets, count, MPI_INT, 0, machine);
    }
    grid->values = tiles_create(share_values(machine, parsed, grid->shape));
    return grid;
}

Status shared_grid_read(const char *path, const GridQuery *query, Grid **grid)
{
    MPI_Comm machine;
    int rank = 0;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_rank(machine, &rank);
    OWNED(grid) Grid *parsed = NULL;
    const Status status =
        status_agree(rank == 0 ? ascii_grid_read(path, query, &parsed) : STATUS_OK);
    if (status == STATUS_OK)
        *grid = share(machine, parsed);
    MPI_Comm_free(&machine);
    return status;
}
