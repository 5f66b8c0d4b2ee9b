// Sorting of records that start with their integer keys.
#pragma once

#include <stddef.h>

// Sorts records of `size` bytes by their first `key_count` ints, in linear time. The keys must not
// be negative. Records with equal keys keep their order.
void sort_records(void *records, size_t count, size_t size, int key_count);
