// Walks through ElementValues, slot after slot, in cells of any size.
#pragma once

#include "coefficient/element_values.h"
#include "mesh/tetrahedron.h"

// How a cell gets one value from several leaves.
typedef enum { BLEND_MEAN, BLEND_LARGEST } Blend;

// Starts as {values}.
typedef struct {
    const ElementValues *values;
    int64_t leaf, used; // `used` elements of that leaf are behind the cursor
} LeafCursor;

// Passes the next 8^height elements, which must be those of one coarser element.
static inline double leaf_cursor_take(LeafCursor *cursor, int height, Blend blend)
{
    const double *value = cursor->values->value;
    const uint8_t *leaf_height = cursor->values->height;
    const int64_t size = descendant_count(height);
    if (leaf_height[cursor->leaf] >= height) {
        const int64_t leaf = cursor->leaf;
        cursor->used = (cursor->used + size) & (descendant_count(leaf_height[leaf]) - 1);
        cursor->leaf += cursor->used == 0;
        return value[leaf];
    }
    double mean = 0, largest = 0;
    for (int64_t filled = 0; filled < size; cursor->leaf++) {
        const int64_t count = descendant_count(leaf_height[cursor->leaf]);
        mean += value[cursor->leaf] * ((double)count * (1 / (double)size));
        largest = MAX(largest, value[cursor->leaf]);
        filled += count;
    }
    return blend == BLEND_MEAN ? mean : largest;
}
