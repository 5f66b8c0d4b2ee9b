// One number per element of some refined macros, stored as the leaves of their refinement trees.
//
// A leaf of height h stands for 8^h consecutive elements with one value: all that descend from one
// coarser element. So a uniform macro costs one number, and a sharp body costs only its surface.
#pragma once

#include "base/memory.h"
#include "base/status.h"

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    int level;
    int slot_count;  // one per macro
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

// Checks that the leaves of every slot tile its macro exactly or, if allowed, are absent.
Status element_values_check(const ElementValues *values, bool empty_allowed);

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

static inline double element_reader_next(ElementReader *reader)
{
    if (reader->left == 0 && reader->leaf < reader->end) {
        reader->value = reader->values->value[reader->leaf];
        reader->left = (int64_t)1 << 3 * reader->values->height[reader->leaf++];
    }
    reader->left--;
    return reader->value;
}

// The arithmetic means over each element's children, one level down. If `wanted` is not NULL, the
// slots where it is false stay empty.
ElementValues *element_values_coarsen(const ElementValues *values, const bool *wanted);

// Treats some elements at `depth` as macros of their own. Part number 8^depth * slot + index is
// element `index` of a slot. The parts must ascend.
ElementValues *element_values_extract(const ElementValues *values, int depth, int part_count,
                                      const int64_t *parts);

// A 64-bit map of a slot: bit e is set if the values vary within the macro's grandchild e.
uint64_t element_values_variation(const ElementValues *values, int slot);
