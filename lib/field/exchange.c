#include "field/exchange.h"

#include "base/parallel.h"
#include "base/sort.h"
#include "field/field_kernels.h"

typedef struct {
    int rank;
    int first, count; // in Side.nodes, and in its buffers
} Neighbour;

// The owners, or the sharers.
typedef struct {
    LIST(Neighbour) neighbours;
    int count, *nodes;
    char *in, *out;
    MPI_Request *receives, *sends;
} Side;

struct Exchange {
    Side owners, sharers;
    void *sums; // per shared node
    bool to_all, awaits_sharers;
};

static Side side_create(Links links)
{
    sort_records(links.items, links.count, sizeof(Link), 1);
    Side side = {.count = (int)links.count,
                 .nodes = NEW(int, links.count),
                 .in = memory_allocate(links.count, sizeof(double[3])),
                 .out = memory_allocate(links.count, sizeof(double[3]))};
    for (int l = 0; l < side.count; l++) {
        if (l == 0 || links.items[l].rank != links.items[l - 1].rank)
            LIST_PUSH(side.neighbours, (Neighbour){links.items[l].rank, l, 0});
        side.neighbours.items[side.neighbours.count - 1].count++;
        side.nodes[l] = links.items[l].node;
    }
    side.receives = NEW(MPI_Request, side.neighbours.count);
    side.sends = NEW(MPI_Request, side.neighbours.count);
    return side;
}

static void side_release(Side *side)
{
    memory_free(side->neighbours.items);
    memory_free(side->nodes);
    memory_free(side->in);
    memory_free(side->out);
    memory_free(side->receives);
    memory_free(side->sends);
}

Exchange *exchange_create(size_t node_count, Links to_owners, Links to_sharers)
{
    const Exchange exchange = {side_create(to_owners), side_create(to_sharers),
                               .sums = NEW(double[3], node_count)};
    return memory_copy(&exchange, 1, sizeof exchange);
}

void exchange_destroy(Exchange *exchange)
{
    if (!exchange)
        return;
    side_release(&exchange->owners);
    side_release(&exchange->sharers);
    memory_free(exchange->sums);
    memory_free(exchange);
}

int exchange_neighbour_count(const Exchange *exchange)
{
    return (int)(exchange->owners.neighbours.count + exchange->sharers.neighbours.count);
}

static const FieldKernels *kernels_of(Field field)
{
    return KERNELS(field_kernels, field.array.precision);
}

static size_t node_size(Field field)
{
    return (size_t)field.components * precision_size(field.array.precision);
}

static void expect(Field field, const Side *side, Tag tag)
{
    for (size_t n = 0; n < side->neighbours.count; n++) {
        const Neighbour *from = &side->neighbours.items[n];
        parallel_receive(side->in + from->first * node_size(field), from->count * node_size(field),
                         from->rank, tag, &side->receives[n]);
    }
}

static void send_sums(Field field, const Side *side, Tag tag)
{
    kernels_of(field)->carry(CARRY_OUT, field.components, field.layout->exchange->sums, side->nodes,
                             side->count, side->out);
    for (size_t n = 0; n < side->neighbours.count; n++) {
        const Neighbour *to = &side->neighbours.items[n];
        parallel_send(side->out + to->first * node_size(field), to->count * node_size(field),
                      to->rank, tag, &side->sends[n]);
    }
}

static void take_in(Field field, const Side *side, Carry how)
{
    kernels_of(field)->carry(how, field.components, field.layout->exchange->sums, side->nodes,
                             side->count, side->in);
}

static void await(const Side *side, MPI_Request *requests)
{
    if (side->neighbours.count > 0)
        MPI_Waitall((int)side->neighbours.count, requests, MPI_STATUSES_IGNORE);
}

void exchange_start(Field field, bool to_all)
{
    Exchange *self = field.layout->exchange;
    self->to_all = to_all;
    self->awaits_sharers = self->sharers.count > 0;
    expect(field, &self->sharers, TAG_TO_OWNER);
    if (to_all)
        expect(field, &self->owners, TAG_FROM_OWNER);
    kernels_of(field)->sum_shared(field, self->sums);
    send_sums(field, &self->owners, TAG_TO_OWNER);
}

static void answer_sharers(Field field, Exchange *self)
{
    self->awaits_sharers = false;
    take_in(field, &self->sharers, CARRY_ADD);
    if (self->to_all)
        send_sums(field, &self->sharers, TAG_FROM_OWNER);
}

// MPI moves long messages only during its calls, so this tests even when it has nothing to pass on.
void exchange_advance(Field field)
{
    Exchange *self = field.layout->exchange;
    const Side *side = self->awaits_sharers ? &self->sharers : &self->owners;
    int complete = false;
    if (side->count > 0)
        MPI_Testall((int)side->neighbours.count,
                    self->awaits_sharers || self->to_all ? side->receives : side->sends, &complete,
                    MPI_STATUSES_IGNORE);
    if (complete && self->awaits_sharers)
        answer_sharers(field, self);
}

void exchange_finish(Field field)
{
    Exchange *self = field.layout->exchange;
    if (self->awaits_sharers) {
        await(&self->sharers, self->sharers.receives);
        answer_sharers(field, self);
    }
    if (self->to_all) {
        await(&self->owners, self->owners.receives);
        take_in(field, &self->owners, CARRY_IN);
    }
    kernels_of(field)->spread_shared(field, self->sums, self->to_all);
    await(&self->owners, self->owners.sends);
    if (self->to_all)
        await(&self->sharers, self->sharers.sends);
}
