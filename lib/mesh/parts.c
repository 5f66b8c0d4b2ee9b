#include "mesh/parts.h"

#include "base/parallel.h"
#include "base/sort.h"

// With fewer, one part more on some ranks would leave the others waiting long.
enum { PARTS_PER_RANK = 4 };

static int64_t total_count(const Parts *parts)
{
    return parts->mesh->macro_count * descendant_count(parts->depth);
}

static int64_t queue_start(const Parts *parts, int member)
{
    return (total_count(parts) * member + parts->team - 1) / parts->team;
}

Parts *parts_deal(Parts how)
{
    const int member = parallel_team_member(how.team);
    const int64_t size = descendant_count(how.depth - how.block_depth);
    const int64_t first = queue_start(&how, member), end = queue_start(&how, member + 1);
    LIST(int) numbers = {0};
    for (int block = 0; member >= 0 && block < total_count(&how) / size; block++) {
        const int64_t place = size * (how.turns ? how.turns[block] : block);
        const int64_t from = how.members ? 0 : MAX(0, first - place);
        const int64_t to =
            how.members ? (how.members[block] == member) * size : MIN(size, end - place);
        for (int64_t index = from; index < to; index++)
            LIST_PUSH(numbers, (int)(block * size + index));
    }
    how.count = (int)numbers.count;
    how.numbers = numbers.items;
    return memory_copy(&how, 1, sizeof how);
}

Parts *parts_in_order(const Mesh *mesh, int depth)
{
    return parts_deal((Parts){mesh, depth, .team = parallel_size()});
}

Parts *parts_above(const Parts *parts, int depth)
{
    Parts above = {parts->mesh, depth, .numbers = NEW(int, parts->count)};
    for (int slot = 0; slot < parts->count; slot++) {
        const int number = parts->numbers[slot] >> (3 * (parts->depth - depth));
        if (above.count == 0 || above.numbers[above.count - 1] != number)
            above.numbers[above.count++] = number;
    }
    return memory_copy(&above, 1, sizeof above);
}

void parts_destroy(Parts *parts)
{
    if (!parts)
        return;
    memory_free(parts->numbers);
    memory_free(parts->turns);
    memory_free(parts->members);
    memory_free(parts);
}

int parts_holder(const Parts *parts, int number)
{
    const int64_t size = descendant_count(parts->depth - parts->block_depth), block = number / size;
    if (parts->members)
        return parallel_team_rank(parts->team, parts->members[block]);
    const int64_t place = parts->turns ? size * parts->turns[block] + number % size : number;
    return parallel_team_rank(parts->team, (int)(place * parts->team / total_count(parts)));
}

int parts_find(const Parts *parts, int number)
{
    const int slot =
        (int)sort_lower_bound(parts->numbers, (size_t)parts->count, sizeof number, 1, &number);
    return slot < parts->count && parts->numbers[slot] == number ? slot : -1;
}

Tetrahedron parts_shape(const Parts *parts, int slot)
{
    const Tetrahedron macro = mesh_macro(parts->mesh, parts_macro(parts, slot));
    return tetrahedron_descendant(&macro, parts->depth, parts_index(parts, slot));
}

Tiers *tiers_in_order(const Mesh *mesh, int level, int least_height)
{
    Tiers *tiers = NEW(Tiers, 1);
    tiers->level = level;
    tiers->parts[0] = parts_in_order(mesh, 0);
    for (int l = 1; l <= level; l++) {
        const int64_t count = total_count(tiers->parts[l - 1]);
        const bool split = l <= level - least_height && parallel_size() > 1 &&
                           count < PARTS_PER_RANK * (int64_t)parallel_size();
        tiers->parts[l] = split ? parts_in_order(mesh, l) : tiers->parts[l - 1];
    }
    return tiers;
}

void tiers_destroy(Tiers *tiers)
{
    if (!tiers)
        return;
    for (int l = tiers->level; l >= 0; l--)
        if (l == 0 || tiers->parts[l] != tiers->parts[l - 1])
            parts_destroy(tiers->parts[l]);
    memory_free(tiers);
}
