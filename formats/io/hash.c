#include "formats/io/hash.h"

#include "base/simd.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

// SplitMix64's increment and finaliser. The finaliser is a bijection, so a change to any one word
// always changes the sum.
static const uint64_t STEP = 0x9e3779b97f4a7c15;

static uint64_t mix(uint64_t x)
{
    x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
    x = (x ^ x >> 27) * 0x94d049bb133111eb;
    return x ^ x >> 31;
}

static uint64_t key_of(const char *name)
{
    uint64_t key = 0;
    for (; *name; name++)
        key = mix(key + (unsigned char)*name);
    return key;
}

uint64_t hash_shape(Table table, int64_t rows)
{
    return mix(mix(mix(key_of(table.name) + table.scalar) + rows) + table.columns);
}

static uint64_t word_at(const void *words, int64_t size, int64_t index)
{
    const unsigned char *bytes = (const unsigned char *)words + size * index;
    uint32_t narrow = 0;
    uint64_t wide = 0;
    if (size == 1)
        return *bytes;
    if (size == 4) {
        memcpy(&narrow, bytes, sizeof narrow);
        return narrow;
    }
    memcpy(&wide, bytes, sizeof wide);
    return wide;
}

static inline uint64_t sum_words(uint64_t place, const void *words, int64_t size, int64_t count)
{
    uint64_t sum = 0;
    for (int64_t w = 0; w < count; w++, place += STEP)
        sum += mix(place ^ word_at(words, size, w));
    return sum;
}

// A call for each size lets the loop vectorise.
VECTORISED uint64_t hash_rows(Table table, int64_t first, int64_t count, const void *rows)
{
    const int64_t row_bytes = table_row_bytes(table);
    const int64_t size = table.scalar == SCALAR_NAME ? 1 : row_bytes / table.columns;
    const int64_t row_words = row_bytes / size, words = count * row_words;
    const uint64_t place = key_of(table.name) + STEP * (uint64_t)(first * row_words);
    return size == 1   ? sum_words(place, rows, 1, words)
           : size == 4 ? sum_words(place, rows, 4, words)
                       : sum_words(place, rows, 8, words);
}

uint64_t hash_attribute(const char *name, Scalar scalar, int64_t count, const void *values)
{
    const Table table = {name, scalar, 1};
    return hash_shape(table, count) + hash_rows(table, 0, count, values);
}

HashText hash_text(uint64_t hash)
{
    HashText result;
    snprintf(result.text, sizeof result.text, "%016" PRIx64, hash);
    return result;
}
