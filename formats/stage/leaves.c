#include "formats/stage/leaves.h"

#include "base/parallel.h"

#include <float.h>
#include <stdio.h>

typedef struct {
    ObjectName names[3];
    Table start, value, height;
} LeafTables;

static void name_tables(const char *group, LeafTables *tables)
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

void leaves_write(Writer *writer, const char *name, const ElementValues *values)
{
    LeafTables tables;
    name_tables(name, &tables);
    const int64_t count = values->start[values->slot_count];
    const int64_t offset = parallel_offset(count, NULL);
    SCOPED int64_t *start = NEW(int64_t, values->slot_count + 1);
    for (int slot = 0; slot <= values->slot_count; slot++)
        start[slot] = offset + values->start[slot];
    const bool last = parallel_rank() == parallel_size() - 1;

    writer_subgroup(writer, name);
    writer_table(writer, tables.start, values->slot_count + last, start);
    writer_table(writer, tables.value, count, values->value);
    writer_table(writer, tables.height, count, values->height);
}

Status leaves_count(hid_t group, const char *name, int64_t *count)
{
    LeafTables tables;
    name_tables(name, &tables);
    return reader_rows(group, tables.value, INT64_MAX, count);
}

Status leaves_read(hid_t group, const char *name, int level, const Mesh *mesh, MacroSet set,
                   const bool *wanted, ElementValues **result)
{
    LeafTables tables;
    name_tables(name, &tables);
    int64_t total = 0, count = 0;
    TRY(leaves_count(group, name, &total));
    SCOPED int64_t *start = NEW(int64_t, mesh->macro_count + 1);
    TRY(reader_table(group, tables.start, mesh->macro_count + 1, start));
    for (int m = 0; m < mesh->macro_count; m++)
        REQUIRE(start[m] >= 0 && start[m] <= start[m + 1] && start[m + 1] <= total,
                "'%s' does not ascend within the leaves", tables.start.name);

    SCOPED RowRange *ranges = NEW(RowRange, set.count);
    for (int slot = 0; slot < set.count; slot++) {
        const int m = set.macros[slot];
        ranges[slot] = (RowRange){start[m], start[m + 1] - start[m]};
        REQUIRE((ranges[slot].count > 0) == (!wanted || wanted[slot]),
                "'%s' has leaves for the wrong macros", name);
        count += ranges[slot].count;
    }
    OWNED(element_values) ElementValues *values = element_values_create(level, set.count, count);
    for (int slot = 0; slot < set.count; slot++)
        values->start[slot + 1] = values->start[slot] + ranges[slot].count;
    values->open_slot = set.count;
    values->leaf_count = count;
    TRY(reader_ranges(group, tables.value, total, ranges, set.count, values->value));
    TRY(reader_ranges(group, tables.height, total, ranges, set.count, values->height));
    TRY(element_values_check(values, true));
    *result = TAKE(values);
    return STATUS_OK;
}

Status leaves_check_positive(const ElementValues *values)
{
    for (int64_t leaf = 0; leaf < values->leaf_count; leaf++)
        REQUIRE(values->value[leaf] > 0 && values->value[leaf] <= DBL_MAX,
                "it holds the viscosity %g on level %d", values->value[leaf], values->level);
    return STATUS_OK;
}

Status macro_rows_read(hid_t group, Table table, int64_t rows_per_macro, const Mesh *mesh,
                       MacroSet set, void *values)
{
    SCOPED RowRange *ranges = NEW(RowRange, set.count);
    for (int slot = 0; slot < set.count; slot++)
        ranges[slot] = (RowRange){set.macros[slot] * rows_per_macro, rows_per_macro};
    return reader_ranges(group, table, mesh->macro_count * rows_per_macro, ranges, set.count,
                         values);
}
