// One number per element of some refined shards, stored as the leaves of their refinement trees.
//
// A leaf of height h stands for 8^h consecutive elements with one value: all that descend from one
// coarser element. So a uniform shard costs one number, and a sharp body costs only its surface.
#pragma once

#include "base/memory.h"
#include "base/status.h"

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    int level;
    int slot_count;  // one per shard
    int64_t *start;  // slot s has leaves start[s] to start[s + 1] - 1; none if it has no values
    double *value;   // per leaf
    uint8_t *height; // per leaf

    // While appending:
    int open_slot;
    int64_t leaf_count, capacity, filled;
} ElementValues;

// Makes empty slots, with room for `capacity` leaves. Either append to them, or fill the three
// arrays and call element_values_check().
ElementValues *element_values_create(int level, int slot_count, int64_t capacity);
void element_values_destroy(ElementValues *values);
DEFINE_OWNED(element_values, ElementValues)

// Appends a leaf to the first slot that is not closed. Eight equal siblings merge into one leaf.
void element_values_append(ElementValues *values, double value, int height);
// The same for many leaves, whole families of them. Without heights, they are all 0.
void element_values_append_all(ElementValues *values, const double *value, const uint8_t *height,
                               int64_t count);
// Closes that slot, which must be full or empty.
void element_values_close_slot(ElementValues *values);

// Checks that the leaves of every slot tile its shard exactly, or are absent.
Status element_values_check(const ElementValues *values);

static inline int64_t element_values_leaves(const ElementValues *values, int slot)
{
    return values->start[slot + 1] - values->start[slot];
}

// Writes all 8^level values of a slot, in hierarchical order.
void element_values_expand(const ElementValues *values, int slot, double *expanded);

// The same one by one. A slot without values gives zeros.
typedef struct {
    const ElementValues *values;
    int64_t leaf, end, left;
    double value;
} ElementReader;

static inline ElementReader element_values_reader(const ElementValues *values, int slot)
{
    return (ElementReader){values, values->start[slot], values->start[slot + 1], 0, 0};
}

// Through all slots, which must all have values.
static inline ElementReader element_values_reader_of_all(const ElementValues *values)
{
    return (ElementReader){values, 0, values->start[values->slot_count], 0, 0};
}

static inline double element_reader_next(ElementReader *reader)
{
    if (reader->left == 0 && reader->leaf < reader->end) {
        reader->value = reader->values->value[reader->leaf];
        reader->left = (int64_t)1 << 3 * reader->values->height[reader->leaf++];
    }
    reader->left--;
    return reader->value;
}

// How an element gets one value from its children's.
typedef enum { BLEND_MEAN, BLEND_LARGEST } Blend;

// The values one level down. If `wanted` is not NULL, the slots where it is false stay empty.
ElementValues *element_values_coarsen(const ElementValues *values, Blend blend, const bool *wanted);

// Appends all leaves of a slot of values on the same level.
void element_values_append_slot(ElementValues *values, const ElementValues *source, int slot);
ElementValues *element_values_copy(const ElementValues *values);

// The value of element `index` of a slot. It walks through the leaves before that.
double element_values_at(const ElementValues *values, int slot, int64_t index);
