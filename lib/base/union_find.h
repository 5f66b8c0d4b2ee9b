// Disjoint sets over an array of parents. A root is its own parent.
#pragma once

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
