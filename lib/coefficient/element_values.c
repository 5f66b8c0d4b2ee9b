#include "coefficient/element_values.h"

#include "base/range.h"
#include "mesh/tetrahedron.h"

#include <assert.h>
#include <string.h>

ElementValues *element_values_create(int level, int slot_count, int64_t capacity)
{
    ElementValues *values = NEW(ElementValues, 1);
    values->level = level;
    values->slot_count = slot_count;
    values->start = NEW(int64_t, slot_count + 1);
    values->value = NEW(double, capacity);
    values->height = NEW(uint8_t, capacity);
    values->capacity = capacity;
    return values;
}

void element_values_destroy(ElementValues *values)
{
    if (!values)
        return;
    memory_free(values->start);
    memory_free(values->value);
    memory_free(values->height);
    memory_free(values);
}

static bool ends_in_equal_siblings(const ElementValues *values, double value, int height)
{
    if (height == values->level || values->filled % descendant_count(height + 1) != 0)
        return false;
    for (int64_t leaf = values->leaf_count - 1; leaf > values->leaf_count - CHILDREN; leaf--)
        if (values->value[leaf] != value || values->height[leaf] != height)
            return false;
    return true;
}

static void make_room(ElementValues *values, int64_t count)
{
    if (values->leaf_count + count <= values->capacity)
        return;
    // Growing copies all, so it makes room for the slots to come, as far as those so far suggest.
    const int64_t growth = MIN(MAX(2, values->slot_count / (values->open_slot + 1)), 8);
    values->capacity = growth * values->capacity + MAX(count, 1024);
    values->value = memory_resize(values->value, (size_t)values->capacity, sizeof(double));
    values->height = memory_resize(values->height, (size_t)values->capacity, 1);
}

// For leaves that do not merge, and stand for so many elements.
static void append_leaves(ElementValues *values, const double *value, const uint8_t *height,
                          int64_t count, int64_t elements)
{
    make_room(values, count);
    memcpy(values->value + values->leaf_count, value, (size_t)count * sizeof *value);
    memcpy(values->height + values->leaf_count, height, (size_t)count);
    values->leaf_count += count;
    values->filled += elements;
}

void element_values_append(ElementValues *values, double value, int height)
{
    values->filled += descendant_count(height);
    while (ends_in_equal_siblings(values, value, height)) {
        values->leaf_count -= CHILDREN - 1;
        height++;
    }
    make_room(values, 1);
    values->value[values->leaf_count] = value;
    values->height[values->leaf_count++] = (uint8_t)height;
}

void element_values_append_all(ElementValues *values, const double *value, const uint8_t *height,
                               int64_t count)
{
    for (int64_t leaf = 0; leaf < count;) {
        if ((height && height[leaf] > 0) || count - leaf < CHILDREN) {
            element_values_append(values, value[leaf], height ? height[leaf] : 0);
            leaf++;
            continue;
        }
        bool equal = true;
        for (int c = 1; c < CHILDREN; c++)
            equal &= value[leaf + c] == value[leaf];
        if (equal)
            element_values_append(values, value[leaf], 1);
        else
            append_leaves(values, value + leaf, (uint8_t[CHILDREN]){0}, CHILDREN, CHILDREN);
        leaf += CHILDREN;
    }
}

void element_values_close_slot(ElementValues *values)
{
    assert(values->filled == 0 || values->filled == descendant_count(values->level));
    values->start[++values->open_slot] = values->leaf_count;
    values->filled = 0;
}

Status element_values_check(const ElementValues *values)
{
    for (int slot = 0; slot < values->slot_count; slot++) {
        int64_t filled = 0;
        for (int64_t leaf = values->start[slot]; leaf < values->start[slot + 1]; leaf++) {
            const int height = values->height[leaf];
            REQUIRE(height <= values->level && (filled & (descendant_count(height) - 1)) == 0,
                    "a leaf of height %d is out of place on level %d", height, values->level);
            filled += descendant_count(height);
        }
        REQUIRE(filled == descendant_count(values->level) || filled == 0,
                "a macro's leaves do not cover its elements on level %d", values->level);
    }
    return STATUS_OK;
}

void element_values_expand(const ElementValues *values, int slot, double *expanded)
{
    for (int64_t leaf = values->start[slot]; leaf < values->start[slot + 1]; leaf++)
        for (int64_t n = descendant_count(values->height[leaf]); n > 0; n--)
            *expanded++ = values->value[leaf];
}

static double blend_family(const double v[CHILDREN], Blend blend)
{
    if (blend == BLEND_LARGEST)
        return range_with_all(EMPTY_RANGE, v, CHILDREN).high;
    return (((v[0] + v[1]) + (v[2] + v[3])) + ((v[4] + v[5]) + (v[6] + v[7]))) / CHILDREN;
}

static void coarsen_slot(const ElementValues *fine, int slot, Blend blend, ElementValues *coarse)
{
    for (int64_t leaf = fine->start[slot]; leaf < fine->start[slot + 1];) {
        const double *v = &fine->value[leaf];
        const int height = fine->height[leaf];
        if (height > 0) {
            element_values_append(coarse, v[0], height - 1);
            leaf++;
        } else {
            element_values_append(coarse, blend_family(v, blend), 0);
            leaf += CHILDREN;
        }
    }
}

ElementValues *element_values_coarsen(const ElementValues *values, Blend blend, const bool *wanted)
{
    ElementValues *coarse = element_values_create(values->level - 1, values->slot_count,
                                                  values->start[values->slot_count] / 4);
    for (int slot = 0; slot < values->slot_count; slot++) {
        if (!wanted || wanted[slot])
            coarsen_slot(values, slot, blend, coarse);
        element_values_close_slot(coarse);
    }
    return coarse;
}

void element_values_append_slot(ElementValues *values, const ElementValues *source, int slot)
{
    const int64_t first = source->start[slot], count = element_values_leaves(source, slot);
    if (count > 0)
        append_leaves(values, source->value + first, source->height + first, count,
                      descendant_count(source->level));
}

ElementValues *element_values_copy(const ElementValues *values)
{
    ElementValues *copy =
        element_values_create(values->level, values->slot_count, values->start[values->slot_count]);
    for (int slot = 0; slot < values->slot_count; slot++) {
        element_values_append_slot(copy, values, slot);
        element_values_close_slot(copy);
    }
    return copy;
}

double element_values_at(const ElementValues *values, int slot, int64_t index)
{
    int64_t leaf = values->start[slot];
    while ((index -= descendant_count(values->height[leaf])) >= 0)
        leaf++;
    return values->value[leaf];
}
