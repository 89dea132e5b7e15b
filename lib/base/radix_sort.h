/* Sorting items by a whole number, in time proportional to their count. */
#ifndef LIB_BASE_RADIX_SORT_H
#define LIB_BASE_RADIX_SORT_H

#include "lib/base/memory.h"

struct keyed {
    uint32_t key, item;
};

/* Items with equal keys keep their order. */
hw_status radix_sort(struct keyed *items, size_t count);

#endif
