// ElementValues in a file: a group with the tables start, value and height. See stage.md.
#pragma once

#include "coefficient/element_values.h"
#include "formats/stage/stage_group.h"
#include "partition/shards.h"

enum { LEAF_BYTES = sizeof(double) + sizeof(uint8_t) };

// A name like "level_3".
typedef struct {
    char text[64];
} ObjectName;
ObjectName level_name(int level);

// The three tables of a group of leaves. They borrow their names from `names`.
typedef struct {
    ObjectName names[3];
    Table start, value, height;
} LeafTables;
void leaves_name_tables(const char *group, LeafTables *tables);

// The values as the file has them, for shards in order; see regroup_as_macros(). Collective.
typedef struct {
    const ElementValues *values;
    ElementValues *own; // the same, unless the shards are macros
} FileLeaves;

FileLeaves file_leaves_create(const ElementValues *values, const Shards *shards);
void file_leaves_release(FileLeaves *leaves);
#define SCOPED_LEAVES __attribute__((cleanup(file_leaves_release)))

// Collective. The shards are in order.
void leaves_write(Writer *writer, const char *name, const ElementValues *values,
                  const Shards *shards);

Status leaves_count(hid_t group, const char *name, int64_t *count);
// Collective. Reads on any shards, and little beyond them. `wanted` tells per macro whether it must
// have leaves or must have none; with NULL, all must have some.
Status leaves_read(hid_t group, const char *name, int level, const Shards *shards,
                   const bool *wanted, ElementValues **values);
// Refuses values that are not positive and finite.
Status leaves_check_positive(const ElementValues *values);
