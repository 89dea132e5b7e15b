/* Sorting items by a whole number, in time proportional to their count. */
#ifndef LIB_BASE_RADIX_SORT_H
#define LIB_BASE_RADIX_SORT_H

#include "lib/base/memory.h"

struct keyed {
    uint32_t key, item;
};

/* Items with equal keys keep their order. There are fewer than 2^32, and `scratch` has room for as
 * many. */
void radix_sort(struct keyed *items, size_t count, struct keyed *scratch);

#endif
