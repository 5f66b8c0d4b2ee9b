#include "base/parallel.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

static int this_rank, rank_count = 1;
static Traffic traffic;

bool parallel_launched(void)
{
    const char *const marks[] = {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", "PMI_FD"};
    for (int m = 0; m < LENGTH(marks); m++)
        if (getenv(marks[m]))
            return true;
    // A step of one task may be a shell, as from `srun --pty bash`, and has no ranks to meet.
    const char *tasks = getenv("SLURM_STEP_NUM_TASKS");
    return tasks && strtol(tasks, NULL, 10) > 1;
}

static bool on_one_machine(void)
{
    const char *all = getenv("OMPI_COMM_WORLD_SIZE"), *here = getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
    return !parallel_launched() || (all && here && !strcmp(all, here));
}

// Open MPI's search for networks takes a quarter of a second. A choice in the environment stays.
void parallel_start(void)
{
    if (on_one_machine() && !getenv("OMPI_MCA_mtl"))
        setenv("OMPI_MCA_pml", "ob1", 0);
    if (!parallel_launched()) {
        unsetenv("SLURM_STEP_ID"); // or Open MPI would ask Slurm for the other ranks
        unsetenv("SLURM_STEPID");
        setenv("OMPI_MCA_btl", "self", 0);
        setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    }
    MPI_Init(NULL, NULL);
    MPI_Comm_rank(MPI_COMM_WORLD, &this_rank);
    MPI_Comm_size(MPI_COMM_WORLD, &rank_count);
}

void parallel_stop(void)
{
    int started = false;
    MPI_Initialized(&started);
    if (started)
        MPI_Finalize();
}

int parallel_rank(void)
{
    return this_rank;
}

int parallel_size(void)
{
    return rank_count;
}

void parallel_reduce(void *values, int count, MPI_Datatype type, MPI_Op operation)
{
    traffic.reductions++;
    if (rank_count > 1)
        MPI_Allreduce(MPI_IN_PLACE, values, count, type, operation, MPI_COMM_WORLD);
}

double parallel_sum(double value)
{
    parallel_reduce(&value, 1, MPI_DOUBLE, MPI_SUM);
    return value;
}

double parallel_max(double value)
{
    parallel_reduce(&value, 1, MPI_DOUBLE, MPI_MAX);
    return value;
}

int64_t parallel_offset(int64_t count, int64_t *total)
{
    int64_t through_here = count;
    if (rank_count > 1)
        MPI_Scan(&count, &through_here, 1, MPI_INT64_T, MPI_SUM, MPI_COMM_WORLD);
    if (total) {
        *total = count;
        parallel_reduce(total, 1, MPI_INT64_T, MPI_SUM);
    }
    return through_here - count;
}

int64_t parallel_share_start(int64_t count, int rank)
{
    return (count * rank + rank_count - 1) / rank_count;
}

int parallel_share_holder(int64_t count, int64_t item)
{
    return (int)(item * rank_count / count);
}

// Counting in items, not bytes, keeps MPI's int counts far from their limit.
static MPI_Datatype item_type(size_t size)
{
    MPI_Datatype type;
    MPI_Type_contiguous((int)size, MPI_BYTE, &type);
    MPI_Type_commit(&type);
    return type;
}

// Has one more entry than there are ranks: the total.
static int *starts_of(const int *counts)
{
    int *starts = NEW(int, rank_count + 1);
    for (int r = 0; r < rank_count; r++)
        starts[r + 1] = starts[r] + counts[r];
    return starts;
}

void *parallel_gather_all(const void *items, size_t count, size_t size, size_t *total)
{
    *total = count;
    if (rank_count == 1)
        return memory_copy(items, count, size);
    const int own = (int)count;
    SCOPED int *counts = NEW(int, rank_count);
    MPI_Allgather(&own, 1, MPI_INT, counts, 1, MPI_INT, MPI_COMM_WORLD);
    SCOPED int *starts = starts_of(counts);
    *total = (size_t)starts[rank_count];
    void *all = memory_allocate(*total, size);
    MPI_Datatype type = item_type(size);
    MPI_Allgatherv(items, own, type, all, counts, starts, type, MPI_COMM_WORLD);
    MPI_Type_free(&type);
    return all;
}

void *parallel_route(const void *items, const int *destinations, size_t count, size_t size,
                     size_t *received)
{
    *received = count;
    if (rank_count == 1)
        return memory_copy(items, count, size);
    SCOPED int *out_counts = NEW(int, rank_count);
    SCOPED int *in_counts = NEW(int, rank_count);
    for (size_t i = 0; i < count; i++)
        out_counts[destinations[i]]++;
    MPI_Alltoall(out_counts, 1, MPI_INT, in_counts, 1, MPI_INT, MPI_COMM_WORLD);
    SCOPED int *out_starts = starts_of(out_counts);
    SCOPED int *in_starts = starts_of(in_counts);

    SCOPED int *next = starts_of(out_counts);
    SCOPED char *out = memory_allocate(count, size);
    for (size_t i = 0; i < count; i++)
        memcpy(out + (size_t)next[destinations[i]]++ * size, (const char *)items + i * size, size);

    *received = (size_t)in_starts[rank_count];
    void *in = memory_allocate(*received, size);
    MPI_Datatype type = item_type(size);
    MPI_Alltoallv(out, out_counts, out_starts, type, in, in_counts, in_starts, type,
                  MPI_COMM_WORLD);
    MPI_Type_free(&type);
    return in;
}

Traffic *parallel_traffic(void)
{
    return &traffic;
}
