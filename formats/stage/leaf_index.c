#include "formats/stage/leaf_index.h"

#include "base/parallel.h"

enum { WINDOW = 1 << 15 }; // leaves: enough to repay a call into HDF5

// Elements count through all macros that have leaves.
typedef struct {
    int64_t leaf, element;
} Place;

typedef struct {
    const LeafSource *source;
    Place at;
    RowRange window;
    uint8_t *heights; // of the window
} Cursor;

// The elements of the cursor's leaf, which lies before `limit`.
static inline Status measure(Cursor *cursor, int64_t limit, int64_t *size)
{
    const LeafSource *source = cursor->source;
    const int64_t leaf = cursor->at.leaf;
    REQUIRE(leaf < limit, "a macro's leaves do not cover its elements on level %d", source->level);
    if (leaf < cursor->window.first || leaf >= cursor->window.first + cursor->window.count) {
        cursor->window = (RowRange){leaf, MIN(WINDOW, source->count - leaf)};
        TRY(reader_ranges(source->group, source->heights, source->count, &cursor->window, 1,
                          cursor->heights));
    }
    const int height = cursor->heights[leaf - cursor->window.first];
    *size = descendant_count(MIN(height, source->level));
    REQUIRE(height <= source->level && (cursor->at.element & (*size - 1)) == 0,
            "a leaf of height %d is out of place on level %d", height, source->level);
    return STATUS_OK;
}

// Moves to the leaf that holds an element.
static Status seek(Cursor *cursor, int64_t element, int64_t limit, int64_t *size)
{
    for (;; cursor->at = (Place){cursor->at.leaf + 1, cursor->at.element + *size}) {
        TRY(measure(cursor, limit, size));
        if (cursor->at.element + *size > element)
            return STATUS_OK;
    }
}

static Status sum_slice(Cursor *cursor, int64_t *sum)
{
    const int64_t count = cursor->source->count;
    const int64_t end = parallel_share_start(count, parallel_rank() + 1);
    for (int64_t leaf = parallel_share_start(count, parallel_rank()), size = 0; leaf < end;
         leaf++, *sum += size) {
        cursor->at = (Place){leaf, 0};
        TRY(measure(cursor, end, &size));
    }
    return STATUS_OK;
}

// The shards ascend, so the cursor only ever jumps ahead: to a macro's start, or to a landmark.
static Status search(Cursor *cursor, const Shards *shards, const Place *landmarks, RowRange *ranges)
{
    const int64_t *start = cursor->source->start;
    const int64_t per_macro = descendant_count(cursor->source->level);
    const int64_t per_shard = per_macro >> (3 * shards->depth);
    Place origin = {0}; // of the macro
    cursor->at = origin;
    for (int slot = 0, macro = 0, mark = 0; slot < shards->count; slot++) {
        for (; macro < shards_macro(shards, slot); macro++)
            origin = (Place){start[macro + 1],
                             origin.element + (start[macro] < start[macro + 1]) * per_macro};
        const int64_t first = origin.element + shards_index(shards, slot) * per_shard;
        const int64_t limit = start[macro + 1];
        ranges[slot] = (RowRange){origin.leaf, 0};
        if (origin.leaf == limit)
            continue;
        while (mark + 1 < parallel_size() && landmarks[mark + 1].element <= first)
            mark++;
        cursor->at = cursor->at.leaf > origin.leaf ? cursor->at : origin;
        cursor->at = cursor->at.leaf >= landmarks[mark].leaf ? cursor->at : landmarks[mark];

        int64_t size = 0;
        TRY(seek(cursor, first, limit, &size));
        ranges[slot].first = cursor->at.leaf;
        TRY(seek(cursor, first + per_shard - 1, limit, &size));
        ranges[slot].count = cursor->at.leaf + 1 - ranges[slot].first;
        REQUIRE((cursor->at.element + size == origin.element + per_macro) ==
                    (cursor->at.leaf + 1 == limit),
                "a macro's leaves do not cover its elements on level %d", cursor->source->level);
    }
    return STATUS_OK;
}

Status leaf_index_find(const LeafSource *source, const Shards *shards, RowRange *ranges)
{
    if (shards->depth == 0) {
        for (int slot = 0; slot < shards->count; slot++) {
            const int64_t *start = &source->start[shards->numbers[slot]];
            ranges[slot] = (RowRange){start[0], start[1] - start[0]};
        }
        return STATUS_OK;
    }
    SCOPED uint8_t *heights = NEW(uint8_t, MIN(WINDOW, source->count));
    Cursor cursor = {source, .heights = heights};
    int64_t sum = 0;
    // The last slice's sum leads to no landmark.
    TRY(status_agree(parallel_rank() + 1 < parallel_size() ? sum_slice(&cursor, &sum) : STATUS_OK));
    const Place own = {parallel_share_start(source->count, parallel_rank()),
                       parallel_offset(sum, NULL)};
    SCOPED Place *landmarks = parallel_gather_all(&own, 1, sizeof own, &(size_t){0});
    return status_agree(search(&cursor, shards, landmarks, ranges));
}
