#include "partition/shards.h"

#include "base/parallel.h"
#include "base/sort.h"

// With fewer, one shard more on some ranks would leave the others waiting long.
enum { SHARDS_PER_RANK = 4 };

static int64_t total_count(const Shards *shards)
{
    return shards->mesh->macro_count * descendant_count(shards->depth);
}

Shards *shards_deal(Shards how)
{
    const int member = parallel_team_member(how.team);
    const int64_t size = descendant_count(how.depth - how.block_depth);
    const int64_t first = deal_start(total_count(&how), how.team, member);
    const int64_t end = deal_start(total_count(&how), how.team, member + 1);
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

Shards *shards_in_order(const Mesh *mesh, int depth)
{
    return shards_deal((Shards){mesh, depth, .team = parallel_size()});
}

Shards *shards_above(const Shards *shards, int depth)
{
    Shards above = {shards->mesh, depth, .numbers = NEW(int, shards->count)};
    for (int slot = 0; slot < shards->count; slot++) {
        const int number = shards->numbers[slot] >> (3 * (shards->depth - depth));
        if (above.count == 0 || above.numbers[above.count - 1] != number)
            above.numbers[above.count++] = number;
    }
    return memory_copy(&above, 1, sizeof above);
}

void shards_destroy(Shards *shards)
{
    if (!shards)
        return;
    memory_free(shards->numbers);
    memory_free(shards->turns);
    memory_free(shards->members);
    memory_free(shards);
}

int shards_holder(const Shards *shards, int number)
{
    const int64_t size = descendant_count(shards->depth - shards->block_depth),
                  block = number / size;
    if (shards->members)
        return parallel_team_rank(shards->team, shards->members[block]);
    const int64_t place = shards->turns ? size * shards->turns[block] + number % size : number;
    return parallel_team_rank(shards->team, deal_part(total_count(shards), shards->team, place));
}

int shards_find(const Shards *shards, int number)
{
    const int slot =
        (int)sort_lower_bound(shards->numbers, (size_t)shards->count, sizeof number, 1, &number);
    return slot < shards->count && shards->numbers[slot] == number ? slot : -1;
}

Tetrahedron shards_shape(const Shards *shards, int slot)
{
    const Tetrahedron macro = mesh_macro(shards->mesh, shards_macro(shards, slot));
    return tetrahedron_descendant(&macro, shards->depth, shards_index(shards, slot));
}

Tiers *tiers_in_order(const Mesh *mesh, int level, int least_height)
{
    Tiers *tiers = NEW(Tiers, 1);
    tiers->level = level;
    tiers->shards[0] = shards_in_order(mesh, 0);
    for (int l = 1; l <= level; l++) {
        const int64_t count = total_count(tiers->shards[l - 1]);
        const bool split = l <= level - least_height && parallel_size() > 1 &&
                           count < SHARDS_PER_RANK * (int64_t)parallel_size();
        tiers->shards[l] = split ? shards_in_order(mesh, l) : tiers->shards[l - 1];
    }
    return tiers;
}

void tiers_destroy(Tiers *tiers)
{
    if (!tiers)
        return;
    for (int l = tiers->level; l >= 0; l--)
        if (l == 0 || tiers->shards[l] != tiers->shards[l - 1])
            shards_destroy(tiers->shards[l]);
    memory_free(tiers);
}
