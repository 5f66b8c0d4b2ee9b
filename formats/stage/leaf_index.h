// Where the leaves of a shard lie in a file, which tells only where each macro's start.
//
// The heights of the leaves before a shard tell, but a rank that shares its macro with many cannot
// read all those. So each rank sums an equal slice of the heights. That gives as many landmarks,
// where both the leaf and its first element are known, and a search starts from the nearest.
#pragma once

#include "formats/io/reader.h"
#include "partition/shards.h"

typedef struct {
    hid_t group;
    Table heights;
    int level;
    int64_t count;        // of leaves
    const int64_t *start; // per macro, and one more; ascending from 0
} LeafSource;

// Collective. Sets the leaves that each shard overlaps.
Status leaf_index_find(const LeafSource *source, const Shards *shards, RowRange *ranges);
