#include "base/sort.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

enum { DIGIT_BITS = 11, BUCKETS = 1 << DIGIT_BITS };

static unsigned key_of(const char *record, int key)
{
    unsigned value = 0;
    memcpy(&value, record + (size_t)key * sizeof value, sizeof value);
    return value;
}

static void sort_by_digit(const char *from, char *to, size_t count, size_t size, int key, int shift)
{
    size_t start[BUCKETS + 1] = {0};
    for (size_t r = 0; r < count; r++)
        start[(key_of(from + r * size, key) >> shift) % BUCKETS + 1]++;
    for (int b = 0; b < BUCKETS; b++)
        start[b + 1] += start[b];
    for (size_t r = 0; r < count; r++) {
        const char *record = from + r * size;
        memcpy(to + size * start[(key_of(record, key) >> shift) % BUCKETS]++, record, size);
    }
}

void sort_records(void *records, size_t count, size_t size, int key_count)
{
    SCOPED char *scratch = memory_allocate(count, size);
    char *from = records, *to = scratch;
    for (int key = key_count - 1; key >= 0; key--) {
        unsigned used_bits = 0;
        for (size_t r = 0; r < count; r++)
            used_bits |= key_of(from + r * size, key);
        for (int shift = 0; used_bits != 0; shift += DIGIT_BITS, used_bits >>= DIGIT_BITS) {
            sort_by_digit(from, to, count, size, key, shift);
            char *sorted = to;
            to = from;
            from = sorted;
        }
    }
    if (from != records)
        memcpy(records, from, count * size);
}

size_t sort_lower_bound(const void *records, size_t count, size_t size, int key_count,
                        const int *keys)
{
    size_t low = 0, high = count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        const char *record = (const char *)records + middle * size;
        int key = 0;
        while (key < key_count - 1 && key_of(record, key) == (unsigned)keys[key])
            key++;
        if (key_of(record, key) < (unsigned)keys[key])
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static int compare_reals(const void *a, const void *b)
{
    const double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

void sort_reals(double *values, size_t count)
{
    if (count > 0)
        qsort(values, count, sizeof *values, compare_reals);
}

double sort_median(double *values, size_t count)
{
    sort_reals(values, count);
    return count > 0 ? values[count / 2] : 0;
}
