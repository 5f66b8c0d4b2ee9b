// The content hash of stage.md. It is a sum of terms, so ranks may add up any parts in any order.
#pragma once

#include "formats/io/library.h"

// A table's term for its name, type and shape.
uint64_t hash_shape(Table table, int64_t rows);
// Its terms for `count` rows from `first` on.
uint64_t hash_rows(Table table, int64_t first, int64_t count, const void *rows);
// All terms of an attribute: one number, or the bytes of a text.
uint64_t hash_attribute(const char *name, Scalar scalar, int64_t count, const void *values);

// A hash as files and messages spell it.
typedef struct {
    char text[17];
} HashText;
HashText hash_text(uint64_t hash);
