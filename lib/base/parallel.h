// The ranks of the job, and the few collective patterns that the library needs. All of agca runs
// on MPI_COMM_WORLD.
#pragma once

#include <mpi.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// Whether mpirun, srun or the like started this process.
bool parallel_launched(void);

// Starts MPI. A process that no launcher started skips the search for networks, which takes longer
// than most stages do. If it needs only the functions below, it can do without this call.
void parallel_start(void);
void parallel_stop(void);

int parallel_rank(void);
int parallel_size(void);

// Collective, in place, and counted.
void parallel_reduce(void *values, int count, MPI_Datatype type, MPI_Op operation);
double parallel_sum(double value);
double parallel_max(double value);
// Collective. Returns the sum of `count` over the lower ranks, and sets `total` unless it is NULL.
int64_t parallel_offset(int64_t count, int64_t *total);

// `count` items dealt in order to the ranks: where a rank's share starts, and who holds an item.
int64_t parallel_share_start(int64_t count, int rank);
int parallel_share_holder(int64_t count, int64_t item);

// Collective. Every rank's items, in rank order, on every rank. The caller frees them.
void *parallel_gather_all(const void *items, size_t count, size_t size, size_t *total);
// Collective. Sends item i to rank `destinations[i]`. Returns what arrives, by source rank and then
// in the order sent. The caller frees it.
void *parallel_route(const void *items, const int *destinations, size_t count, size_t size,
                     size_t *received);

// What this rank has communicated so far.
typedef struct {
    int64_t reductions;
    int64_t messages, bytes_sent; // to neighbours
} Traffic;
Traffic *parallel_traffic(void);
