// ElementValues in a file: a group with the tables start, value and height. See stage.md.
#pragma once

#include "coefficient/element_values.h"
#include "formats/stage/stage_group.h"
#include "mesh/mesh.h"

enum { LEAF_BYTES = sizeof(double) + sizeof(uint8_t) };

// A name like "level_3".
typedef struct {
    char text[64];
} ObjectName;
ObjectName level_name(int level);

// Collective. `values` is on mesh_share().
void leaves_write(Writer *writer, const char *name, const ElementValues *values);

Status leaves_count(hid_t group, const char *name, int64_t *count);
// Reads on any set. `wanted` tells per slot whether it must have leaves or must have none; with
// NULL, all must have some.
Status leaves_read(hid_t group, const char *name, int level, const Mesh *mesh, MacroSet set,
                   const bool *wanted, ElementValues **values);
// Refuses values that are not positive and finite.
Status leaves_check_positive(const ElementValues *values);

// Reads a table that has `rows_per_macro` rows for each macro, on any set.
Status macro_rows_read(hid_t group, Table table, int64_t rows_per_macro, const Mesh *mesh,
                       MacroSet set, void *values);
