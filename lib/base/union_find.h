/* Disjoint sets, as an array of parents. Each element starts as its own parent. */
#ifndef LIB_BASE_UNION_FIND_H
#define LIB_BASE_UNION_FIND_H

#include <stdint.h>

/* The least element of the set. */
static inline uint32_t set_of(uint32_t *parents, uint32_t element)
{
    while (parents[element] != element) {
        parents[element] = parents[parents[element]];
        element = parents[element];
    }
    return element;
}

static inline void unite(uint32_t *parents, uint32_t a, uint32_t b)
{
    a = set_of(parents, a);
    b = set_of(parents, b);
    parents[a > b ? a : b] = a > b ? b : a;
}

#endif
