/* Disjoint sets as a forest: each member has a parent, and a set's root is its own. */
#pragma once

/* It halves the path on its way, so later searches are shorter. */
static inline int root_of(int *parent, int member)
{
    while (parent[member] != member)
        member = parent[member] = parent[parent[member]];
    return member;
}
