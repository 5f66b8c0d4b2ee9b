// The ranks of the job, and the few collective patterns that the library needs. "Collective" means
// all of MPI_COMM_WORLD.
#pragma once

#include <mpi.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// Starts MPI. A process that has no job to join (see launcher.h) starts it alone, and can do
// without this call if it needs only the functions below.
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

// `count` items dealt in order to `parts`: where a part starts, and which part has an item.
static inline int64_t deal_start(int64_t count, int parts, int part)
{
    return (count * part + parts - 1) / parts;
}

static inline int deal_part(int64_t count, int parts, int64_t item)
{
    return (int)(item * parts / count);
}

// The same with a part for each rank.
int64_t parallel_share_start(int64_t count, int rank);
int parallel_share_holder(int64_t count, int64_t item);

// A team is `size` ranks, spread evenly over the job so that no machine holds all its work. Teams
// of different sizes seldom share a member. These give a member's rank, and this rank's place or
// -1.
int parallel_team_rank(int size, int member);
int parallel_team_member(int size);
// Collective. MPI_COMM_NULL on the other ranks; the members free it.
MPI_Comm parallel_team_communicator(int size);

// Collective. Copies rank 0's bytes to all.
void parallel_broadcast(void *bytes, size_t count);
// Collective. Every rank's items, in rank order, on every rank. The caller frees them.
void *parallel_gather_all(const void *items, size_t count, size_t size, size_t *total);
// Collective. Sends item i to rank `destinations[i]`. Returns what arrives, by source rank and then
// in the order sent. The caller frees it. A rank hears only from those that have items for it.
void *parallel_route(const void *items, const int *destinations, size_t count, size_t size,
                     size_t *received);

// Keeps the kinds of messages apart. parallel_route() takes the last and the one after it.
typedef enum { TAG_TO_OWNER, TAG_FROM_OWNER, TAG_SCATTER, TAG_ROUTE } Tag;

// Start a message, which is counted. The caller waits for the request.
void parallel_send(const void *bytes, size_t count, int rank, Tag tag, MPI_Request *request);
void parallel_receive(void *bytes, size_t count, int rank, Tag tag, MPI_Request *request);

// What this rank has communicated so far.
typedef struct {
    int64_t reductions;
    int64_t messages, bytes_sent; // to neighbours
} Traffic;
Traffic *parallel_traffic(void);
