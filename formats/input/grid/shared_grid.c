#include "formats/input/grid/shared_grid.h"

#include "base/parallel.h"
#include "formats/input/grid/ascii_grid.h"

#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum { VALUES_PER_MESSAGE = 1 << 24 };

static size_t value_count(const int shape[3])
{
    return (size_t)shape[0] * shape[1] * shape[2];
}

static bool on_all(MPI_Comm machine, int holds)
{
    MPI_Allreduce(MPI_IN_PLACE, &holds, 1, MPI_INT, MPI_LAND, machine);
    return holds;
}

// Memory that the ranks of a machine share, or NULL on all of them. MPI's shared windows would not
// do: some transports have none, and a rank that fails to make one leaves the others waiting.
static double *map_shared(MPI_Comm machine, bool first, size_t bytes)
{
    char path[] = "/dev/shm/agca-XXXXXX";
    int file = first ? mkstemp(path) : -1;
    MPI_Bcast(path, sizeof path, MPI_CHAR, 0, machine);
    if (!first)
        file = open(path, O_RDWR | O_CLOEXEC);
    const bool opened = on_all(machine, file >= 0);
    if (first && file >= 0)
        unlink(path);
    // Without the reservation, a full /dev/shm would end the process with SIGBUS.
    void *values = opened && (!first || posix_fallocate(file, 0, (off_t)bytes) == 0)
                       ? mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0)
                       : MAP_FAILED;
    if (file >= 0)
        close(file);
    if (on_all(machine, values != MAP_FAILED))
        return values;
    if (values != MAP_FAILED)
        munmap(values, bytes);
    return NULL;
}

static void unmap(Store *self)
{
    munmap(((MemoryStore *)self)->values, value_count(self->shape) * sizeof(double));
}

// In these two, `parsed` is NULL on all but the machine's first rank.
static Store *share_values(MPI_Comm machine, const Grid *parsed, const int shape[3])
{
    const size_t count = value_count(shape);
    double *shared = map_shared(machine, parsed, count * sizeof(double));
    double *values = shared ? shared : NEW(double, count);
    if (parsed) {
        const Store *own = parsed->values->store; // in memory, so it cannot fail
        own->read(own, &(Slab){.count = {shape[0], shape[1], shape[2]}}, values);
    }
    if (shared) {
        MPI_Barrier(machine);
        MemoryStore *store = NEW(MemoryStore, 1);
        *store = memory_store(shape, shared, unmap);
        return &store->store;
    }
    for (size_t sent = 0; sent < count; sent += VALUES_PER_MESSAGE)
        MPI_Bcast(values + sent, (int)MIN(count - sent, VALUES_PER_MESSAGE), MPI_DOUBLE, 0,
                  machine);
    return store_of_values(shape, values);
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
