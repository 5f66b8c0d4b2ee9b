// Disjoint sets over an array of parents. A root is its own parent.
#pragma once

#include "base/memory.h"

// Each item starts in a set of its own. The caller frees the parents.
static inline int *union_find_create(int count)
{
    int *parent = NEW(int, count);
    for (int item = 0; item < count; item++)
        parent[item] = item;
    return parent;
}

static inline int union_find_root(int *parent, int item)
{
    while (parent[item] != item) {
        parent[item] = parent[parent[item]];
        item = parent[item];
    }
    return item;
}

// The smaller root becomes the root of both, so the result does not depend on the order of joins.
static inline void union_find_join(int *parent, int a, int b)
{
    a = union_find_root(parent, a);
    b = union_find_root(parent, b);
    if (a < b)
        parent[b] = a;
    else
        parent[a] = b;
}
