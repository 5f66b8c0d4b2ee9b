#include "formats/stage/leaves.h"

#include "base/parallel.h"
#include "coefficient/regroup.h"
#include "formats/stage/leaf_index.h"

#include <float.h>
#include <stdio.h>

void leaves_name_tables(const char *group, LeafTables *tables)
{
    static const char *const NAMES[3] = {"start", "value", "height"};
    for (int t = 0; t < 3; t++)
        snprintf(tables->names[t].text, sizeof tables->names[t].text, "%s/%s", group, NAMES[t]);
    tables->start = (Table){tables->names[0].text, SCALAR_INT64, 1};
    tables->value = (Table){tables->names[1].text, SCALAR_FLOAT64, 1};
    tables->height = (Table){tables->names[2].text, SCALAR_UINT8, 1};
}

ObjectName level_name(int level)
{
    ObjectName name;
    snprintf(name.text, sizeof name.text, "level_%d", level);
    return name;
}

FileLeaves file_leaves_create(const ElementValues *values, const Shards *shards)
{
    ElementValues *own = shards->depth > 0 ? regroup_as_macros(values, shards) : NULL;
    return (FileLeaves){own ? own : values, own};
}

void file_leaves_release(FileLeaves *leaves)
{
    element_values_destroy(leaves->own);
}

void leaves_write(Writer *writer, const char *name, const ElementValues *values,
                  const Shards *shards)
{
    LeafTables tables;
    leaves_name_tables(name, &tables);
    SCOPED_LEAVES FileLeaves leaves = file_leaves_create(values, shards);
    const int64_t count = leaves.values->start[shards->count];
    const int64_t offset = parallel_offset(count, NULL);
    SCOPED LIST(int64_t) start = {0};
    for (int slot = 0; slot < shards->count; slot++)
        if (shards_index(shards, slot) == 0)
            LIST_PUSH(start, offset + leaves.values->start[slot]);
    if (parallel_rank() == parallel_size() - 1)
        LIST_PUSH(start, offset + count);

    writer_subgroup(writer, name);
    writer_table(writer, tables.start, (int64_t)start.count, start.items);
    writer_table(writer, tables.value, count, leaves.values->value);
    writer_table(writer, tables.height, count, leaves.values->height);
}

Status leaves_count(hid_t group, const char *name, int64_t *count)
{
    LeafTables tables;
    leaves_name_tables(name, &tables);
    return reader_rows(group, tables.value, INT64_MAX, count);
}

static Status read_starts(const LeafSource *source, const char *name, const bool *wanted,
                          Table table, int macro_count, int64_t *start)
{
    TRY(reader_table(source->group, table, macro_count + 1, start));
    REQUIRE(start[0] == 0, "the leaves do not start at 0");
    for (int m = 0; m < macro_count; m++) {
        REQUIRE(start[m] <= start[m + 1] && start[m + 1] <= source->count,
                "'%s' does not ascend within the leaves", table.name);
        REQUIRE((start[m] < start[m + 1]) == (!wanted || wanted[m]),
                "'%s' has leaves for the wrong macros", name);
    }
    return STATUS_OK;
}

// A leaf that covers more than its shard is cut down to that.
static Status read_ranges(const LeafSource *source, const LeafTables *tables,
                          const RowRange *ranges, int depth, ElementValues *values)
{
    const int count = values->slot_count;
    TRY(reader_ranges(source->group, tables->value, source->count, ranges, count, values->value));
    TRY(reader_ranges(source->group, tables->height, source->count, ranges, count, values->height));
    for (int slot = 0; slot < count && depth > 0; slot++)
        if (ranges[slot].count == 1 && values->height[values->start[slot]] > values->level)
            values->height[values->start[slot]] = (uint8_t)values->level;
    return element_values_check(values);
}

Status leaves_read(hid_t group, const char *name, int level, const Shards *shards,
                   const bool *wanted, ElementValues **result)
{
    LeafTables tables;
    leaves_name_tables(name, &tables);
    const int macro_count = shards->mesh->macro_count;
    SCOPED int64_t *start = NEW(int64_t, macro_count + 1);
    LeafSource source = {group, tables.height, level, .start = start};
    TRY(status_agree(leaves_count(group, name, &source.count)));
    TRY(status_agree(read_starts(&source, name, wanted, tables.start, macro_count, start)));
    SCOPED RowRange *ranges = NEW(RowRange, shards->count);
    TRY(leaf_index_find(&source, shards, ranges));

    int64_t count = 0;
    for (int slot = 0; slot < shards->count; slot++)
        count += ranges[slot].count;
    OWNED(element_values)
    ElementValues *values = element_values_create(level - shards->depth, shards->count, count);
    for (int slot = 0; slot < shards->count; slot++)
        values->start[slot + 1] = values->start[slot] + ranges[slot].count;
    values->open_slot = shards->count;
    values->leaf_count = count;
    TRY(status_agree(read_ranges(&source, &tables, ranges, shards->depth, values)));
    *result = TAKE(values);
    return STATUS_OK;
}

Status leaves_check_positive(const ElementValues *values)
{
    for (int64_t leaf = 0; leaf < values->leaf_count; leaf++)
        REQUIRE(values->value[leaf] > 0 && values->value[leaf] <= DBL_MAX,
                "it holds the viscosity %g", values->value[leaf]);
    return STATUS_OK;
}
