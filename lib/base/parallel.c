#include "base/parallel.h"

#include "base/launcher.h"
#include "base/memory.h"
#include "base/open_mpi.h"
#include "base/sort.h"

#include <string.h>

static int this_rank, rank_count = 1;
static Traffic traffic;

void parallel_start(void)
{
    const Launch launch = launcher_kind();
    if (launch != LAUNCH_JOB) {
        launcher_disconnect();
        open_mpi_start_alone(launch == LAUNCH_NONE);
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
    return deal_start(count, rank_count, rank);
}

int parallel_share_holder(int64_t count, int64_t item)
{
    return deal_part(count, rank_count, item);
}

int parallel_team_rank(int size, int member)
{
    return (int)((2 * member + 1) * (int64_t)rank_count / (2 * (int64_t)size));
}

int parallel_team_member(int size)
{
    const int near = (int)((int64_t)this_rank * size / rank_count);
    for (int member = near; member <= near + 1 && member < size; member++)
        if (parallel_team_rank(size, member) == this_rank)
            return member;
    return -1;
}

MPI_Comm parallel_team_communicator(int size)
{
    MPI_Comm team;
    MPI_Comm_split(MPI_COMM_WORLD, parallel_team_member(size) < 0 ? MPI_UNDEFINED : 0, 0, &team);
    return team;
}

void parallel_broadcast(void *bytes, size_t count)
{
    if (rank_count > 1)
        MPI_Bcast(bytes, (int)count, MPI_BYTE, 0, MPI_COMM_WORLD);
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

// Items for a rank, or from one.
typedef struct {
    int rank, count;
    char *items;
} Parcel;

typedef LIST(Parcel) Parcels;

// The parcels point into `sorted`.
static Parcels wrap(const char *items, const int *destinations, size_t count, size_t size,
                    char *sorted)
{
    SCOPED struct {
        int rank, item;
    } *order = memory_allocate(count, sizeof *order);
    for (size_t i = 0; i < count; i++)
        order[i].rank = destinations[i], order[i].item = (int)i;
    sort_records(order, count, sizeof *order, 1);
    Parcels parcels = {0};
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || order[i].rank != order[i - 1].rank)
            LIST_PUSH(parcels, (Parcel){order[i].rank, 0, sorted + i * size});
        parcels.items[parcels.count - 1].count++;
        memcpy(sorted + i * size, items + (size_t)order[i].item * size, size);
    }
    return parcels;
}

// The non-blocking consensus of Hoefler, Siebert and Lumsdaine: a rank listens until all have had
// their parcels accepted. It may then be one call ahead of another rank, hence the two tags.
static Parcels deliver(const Parcels *out, size_t size)
{
    static int calls;
    const int tag = TAG_ROUTE + calls++ % 2;
    MPI_Datatype type = item_type(size);
    SCOPED MPI_Request *sends = NEW(MPI_Request, out->count);
    for (size_t p = 0; p < out->count; p++)
        MPI_Issend(out->items[p].items, out->items[p].count, type, out->items[p].rank, tag,
                   MPI_COMM_WORLD, &sends[p]);
    Parcels in = {0};
    MPI_Request barrier = MPI_REQUEST_NULL;
    for (int accepted = false, done = false, waiting = false; !done;) {
        MPI_Status status;
        MPI_Iprobe(MPI_ANY_SOURCE, tag, MPI_COMM_WORLD, &waiting, &status);
        if (waiting) {
            Parcel parcel = {.rank = status.MPI_SOURCE};
            MPI_Get_count(&status, type, &parcel.count);
            parcel.items = memory_resize(NULL, (size_t)parcel.count, size);
            MPI_Recv(parcel.items, parcel.count, type, parcel.rank, tag, MPI_COMM_WORLD, &status);
            LIST_PUSH(in, parcel);
        } else if (accepted) {
            MPI_Test(&barrier, &done, MPI_STATUS_IGNORE);
        } else {
            MPI_Testall((int)out->count, sends, &accepted, MPI_STATUSES_IGNORE);
            if (accepted)
                MPI_Ibarrier(MPI_COMM_WORLD, &barrier);
        }
    }
    MPI_Type_free(&type);
    return in;
}

void *parallel_route(const void *items, const int *destinations, size_t count, size_t size,
                     size_t *received)
{
    *received = count;
    if (rank_count == 1)
        return memory_copy(items, count, size);
    SCOPED char *sorted = memory_resize(NULL, count, size);
    SCOPED Parcels out = wrap(items, destinations, count, size, sorted);
    SCOPED Parcels in = deliver(&out, size);
    memory_free(TAKE(sorted));

    sort_records(in.items, in.count, sizeof(Parcel), 1);
    *received = 0;
    for (size_t p = 0; p < in.count; p++)
        *received += (size_t)in.items[p].count;
    char *all = memory_resize(NULL, *received, size), *next = all;
    for (size_t p = 0; p < in.count; p++) {
        next = mempcpy(next, in.items[p].items, (size_t)in.items[p].count * size);
        memory_free(in.items[p].items);
    }
    return all;
}

void parallel_send(const void *bytes, size_t count, int rank, Tag tag, MPI_Request *request)
{
    MPI_Isend(bytes, (int)count, MPI_BYTE, rank, (int)tag, MPI_COMM_WORLD, request);
    if (rank == this_rank)
        return;
    traffic.messages++;
    traffic.bytes_sent += (int64_t)count;
}

void parallel_receive(void *bytes, size_t count, int rank, Tag tag, MPI_Request *request)
{
    MPI_Irecv(bytes, (int)count, MPI_BYTE, rank, (int)tag, MPI_COMM_WORLD, request);
}

Traffic *parallel_traffic(void)
{
    return &traffic;
}
