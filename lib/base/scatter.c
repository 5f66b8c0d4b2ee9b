#include "base/scatter.h"

#include "base/parallel.h"
#include "base/sort.h"

enum { LONGEST_MESSAGE = 1 << 27 }; // numbers; MPI counts the bytes in an int

// One end of all messages.
typedef struct {
    size_t count;
    Address *links; // by the rank at the other end, with an index at this end
    double *buffer;
} End;

struct Scatter {
    End items, entries;
};

static End end_create(Address *links, size_t count)
{
    sort_records(links, count, sizeof(Address), 1);
    return (End){count, links, NEW(double, count)};
}

Scatter *scatter_connect(Address *items, size_t item_count, Address *entries, size_t entry_count)
{
    const Scatter scatter = {end_create(items, item_count), end_create(entries, entry_count)};
    return memory_copy(&scatter, 1, sizeof scatter);
}

Scatter *scatter_create(const Address *addresses, int count)
{
    SCOPED Address *requests = NEW(Address, count);
    SCOPED int *ranks = NEW(int, count);
    Address *items = NEW(Address, count);
    size_t linked = 0, entry_count = 0;
    for (int i = 0; i < count; i++) {
        if (addresses[i].rank == NOWHERE)
            continue;
        ranks[linked] = addresses[i].rank;
        requests[linked] = (Address){parallel_rank(), addresses[i].index};
        items[linked++] = (Address){addresses[i].rank, i};
    }
    Address *entries = parallel_route(requests, ranks, linked, sizeof(Address), &entry_count);
    return scatter_connect(items, linked, entries, entry_count);
}

void scatter_destroy(Scatter *scatter)
{
    if (!scatter)
        return;
    memory_free(scatter->items.links);
    memory_free(scatter->items.buffer);
    memory_free(scatter->entries.links);
    memory_free(scatter->entries.buffer);
    memory_free(scatter);
}

typedef LIST(MPI_Request) Requests;

static void post(const End *end, bool sending, Requests *requests)
{
    for (size_t first = 0, next = 0; first < end->count; first = next) {
        const int rank = end->links[first].rank;
        while (next < end->count && end->links[next].rank == rank && next - first < LONGEST_MESSAGE)
            next++;
        const size_t bytes = (next - first) * sizeof(double);
        LIST_PUSH(*requests, MPI_REQUEST_NULL);
        MPI_Request *request = &requests->items[requests->count - 1];
        if (sending)
            parallel_send(end->buffer + first, bytes, rank, TAG_SCATTER, request);
        else
            parallel_receive(end->buffer + first, bytes, rank, TAG_SCATTER, request);
    }
}

static void transfer(const End *from, const double *values, const End *to)
{
    for (size_t l = 0; l < from->count; l++)
        from->buffer[l] = values[from->links[l].index];
    SCOPED Requests requests = {0};
    post(to, false, &requests);
    post(from, true, &requests);
    if (requests.count > 0) // a lone rank may not have started MPI
        MPI_Waitall((int)requests.count, requests.items, MPI_STATUSES_IGNORE);
}

void scatter_fetch(const Scatter *scatter, const double *entries, double *items)
{
    const End *to = &scatter->items;
    transfer(&scatter->entries, entries, to);
    for (size_t l = 0; l < to->count; l++)
        items[to->links[l].index] = to->buffer[l];
}

void scatter_add(const Scatter *scatter, const double *items, double *entries)
{
    const End *to = &scatter->entries;
    transfer(&scatter->items, items, to);
    for (size_t l = 0; l < to->count; l++)
        entries[to->links[l].index] += to->buffer[l];
}
