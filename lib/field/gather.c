#include "field/gather.h"

#include "base/parallel.h"
#include "base/scatter.h"

struct Gather {
    Scatter *scatter;
    Field from, to; // in double, as the scatter needs them
};

typedef LIST(Address) Addresses;

// Lists where this end has the nodes of a patch of `from`, which is `element` of its own `patch`.
static void list_nodes(const Layout *from, const LatticeElement *element, Field end, int patch,
                       int other_rank, Addresses *links)
{
    for (LatticePoint p = {0}; p.i <= from->n; lattice_advance(&p)) {
        const int copy =
            layout_copy(end.layout, patch, lattice_embed(element, from->patch_level, p));
        for (int c = 0; c < end.components; c++)
            LIST_PUSH(*links,
                      (Address){other_rank, (int)layout_offset(copy, end.components) + c * LANES});
    }
}

Gather *gather_create(const Layout *from, const Layout *to, int components)
{
    Gather *self = NEW(Gather, 1);
    self->from = field_create(from, components, PRECISION_DOUBLE);
    self->to = field_create(to, components, PRECISION_DOUBLE);
    const Shards *small = from->domain->shards, *large = to->domain->shards;
    const int rise = small->depth - large->depth;
    const LatticeElement whole = lattice_element(0, 0);

    Addresses items = {0}, entries = {0};
    SCOPED int *holders = NEW(int, small->count);
    for (int patch = 0; patch < small->count; patch++) {
        holders[patch] = shards_holder(large, small->numbers[patch] >> (3 * rise));
        list_nodes(from, &whole, self->from, patch, holders[patch], &items);
    }
    size_t count = 0;
    SCOPED int *numbers =
        parallel_route(small->numbers, holders, (size_t)small->count, sizeof(int), &count);
    for (const int *number = numbers; number < numbers + count; number++) {
        const LatticeElement element = lattice_element(rise, *number % descendant_count(rise));
        list_nodes(from, &element, self->to, shards_find(large, *number >> (3 * rise)),
                   shards_holder(small, *number), &entries);
    }
    self->scatter = scatter_connect(items.items, items.count, entries.items, entries.count);
    return self;
}

void gather_destroy(Gather *gather)
{
    if (!gather)
        return;
    scatter_destroy(gather->scatter);
    field_destroy(&gather->from);
    field_destroy(&gather->to);
    memory_free(gather);
}

void gather_residual(const Gather *gather, Field from, Field to)
{
    array_assign(gather->from.array, 1, from.array);
    array_zero(gather->to.array);
    scatter_add(gather->scatter, gather->from.array.data, gather->to.array.data);
    array_assign(to.array, 1, gather->to.array);
}

void gather_return(const Gather *gather, Field to, Field from)
{
    array_assign(gather->to.array, 1, to.array);
    array_zero(gather->from.array);
    scatter_fetch(gather->scatter, gather->to.array.data, gather->from.array.data);
    array_assign(from.array, 1, gather->from.array);
}
