// Sorting of numbers, and of records that start with their integer keys.
#pragma once

#include <stddef.h>

// Sorts records of `size` bytes by their first `key_count` ints, in linear time. The keys must not
// be negative. Records with equal keys keep their order.
void sort_records(void *records, size_t count, size_t size, int key_count);
// The place of the first of the sorted records whose keys are not below `keys`.
size_t sort_lower_bound(const void *records, size_t count, size_t size, int key_count,
                        const int *keys);

// Sorts in ascending order. No value may be NaN.
void sort_reals(double *values, size_t count);
// Sorts the values likewise, and returns their median. The median of none is zero.
double sort_median(double *values, size_t count);

// Sorts a handful of numbers, such as the vertices of a face.
static inline void sort_few(int *numbers, int count)
{
    for (int end = 1; end < count; end++)
        for (int i = end; i > 0 && numbers[i - 1] > numbers[i]; i--) {
            const int larger = numbers[i - 1];
            numbers[i - 1] = numbers[i];
            numbers[i] = larger;
        }
}
