#include "coefficient/regroup.h"

#include "base/parallel.h"
#include "base/sort.h"

typedef struct {
    int shard, height;
    double value;
} Leaf;

ElementValues *regroup_values(const ElementValues *values, const Shards *from, const Shards *to)
{
    if (from == to)
        return element_values_copy(values);
    const int rise = from->depth - to->depth;
    size_t count = (size_t)values->start[values->slot_count];
    SCOPED Leaf *out = NEW(Leaf, count);
    SCOPED int *holders = NEW(int, count);
    for (int slot = 0; slot < from->count; slot++) {
        const int holder = shards_holder(to, from->numbers[slot] >> (3 * rise));
        for (int64_t leaf = values->start[slot]; leaf < values->start[slot + 1]; leaf++) {
            out[leaf] = (Leaf){from->numbers[slot], values->height[leaf], values->value[leaf]};
            holders[leaf] = holder;
        }
    }
    SCOPED Leaf *in = parallel_route(out, holders, count, sizeof(Leaf), &count);
    sort_records(in, count, sizeof(Leaf), 1);

    ElementValues *result = element_values_create(values->level + rise, to->count, (int64_t)count);
    const Leaf *next = in;
    for (int slot = 0; slot < to->count; slot++) {
        for (; next < in + count && next->shard >> (3 * rise) == to->numbers[slot]; next++)
            element_values_append(result, next->value, next->height);
        element_values_close_slot(result);
    }
    return result;
}

// Coarsening first sends an eighth as much, but needs shards that have children.
ElementValues *regroup_coarsened(const ElementValues *values, Blend blend, const Shards *from,
                                 const Shards *to)
{
    if (values->level == 0) {
        OWNED(element_values) ElementValues *moved = regroup_values(values, from, to);
        return element_values_coarsen(moved, blend, NULL);
    }
    OWNED(element_values) ElementValues *coarse = element_values_coarsen(values, blend, NULL);
    return from == to ? TAKE(coarse) : regroup_values(coarse, from, to);
}

ElementValues *regroup_to_level(const ElementValues *values, Blend blend, const Shards *from,
                                int level)
{
    const int own = from->depth + values->level;
    if (level == own)
        return element_values_copy(values);
    OWNED(shards)
    Shards *parents = values->level == 0 ? shards_in_order(from->mesh, own - 1) : NULL;
    const Shards *to = parents ? parents : from;
    OWNED(element_values) ElementValues *coarse = regroup_coarsened(values, blend, from, to);
    return level == own - 1 ? TAKE(coarse) : regroup_to_level(coarse, blend, to, level);
}

// Consecutive shards that are each uniform, with one value. A shard that varies is a run by itself,
// with the value NaN.
typedef struct {
    int first, end;
    double value;
} Run;

typedef LIST(Run) Runs;

static void extend(Runs *runs, Run run)
{
    Run *last = runs->count > 0 ? &runs->items[runs->count - 1] : NULL;
    if (last && last->end == run.first && last->value == run.value)
        last->end = run.end;
    else
        LIST_PUSH(*runs, run);
}

// This rank's runs, with the first and the last as long as the other ranks make them.
static Runs find_runs(const ElementValues *values, const Shards *shards)
{
    Runs runs = {0};
    for (int slot = 0; slot < shards->count; slot++) {
        const bool uniform = element_values_leaves(values, slot) == 1;
        extend(&runs, (Run){shards->numbers[slot], shards->numbers[slot] + 1,
                            uniform ? values->value[values->start[slot]] : NAN});
    }
    Run ends[2] = {0};
    for (size_t e = 0; e < 2 && runs.count > 0; e++)
        ends[e] = runs.items[e * (runs.count - 1)];
    size_t count = 0;
    SCOPED Run *all = parallel_gather_all(ends, MIN(runs.count, 2), sizeof(Run), &count);
    SCOPED Runs joined = {0};
    for (size_t r = 0; r < count; r++)
        extend(&joined, all[r]);
    for (const Run *run = joined.items; run < joined.items + joined.count; run++)
        for (size_t e = 0; e < 2 && runs.count > 0; e++)
            if (run->first <= ends[e].first && ends[e].end <= run->end)
                runs.items[e * (runs.count - 1)] = *run;
    return runs;
}

// How many of a shard's ancestors lie within its run.
static int count_uniform_ancestors(int number, int depth, Run run)
{
    int rise = 0;
    for (; rise < depth; rise++) {
        const int64_t size = descendant_count(rise + 1), first = number / size * size;
        if (first < run.first || first + size > run.end)
            break;
    }
    return rise;
}

ElementValues *regroup_as_macros(const ElementValues *values, const Shards *shards)
{
    SCOPED Runs runs = find_runs(values, shards);
    ElementValues *result =
        element_values_create(values->level, shards->count, values->start[shards->count]);
    for (int slot = 0, r = 0; slot < shards->count; slot++) {
        const int number = shards->numbers[slot];
        r += number == runs.items[r].end;
        const int rise = count_uniform_ancestors(number, shards->depth, runs.items[r]);
        if (number % descendant_count(rise) == 0) {
            element_values_append_slot(result, values, slot);
            if (rise > 0)
                result->height[result->leaf_count - 1] += (uint8_t)rise;
        }
        element_values_close_slot(result);
    }
    return result;
}
