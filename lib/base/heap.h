/* A priority queue of indices, as a binary heap. The greatest key comes first. */
#ifndef LIB_BASE_HEAP_H
#define LIB_BASE_HEAP_H

#include "lib/base/memory.h"

struct heap_entry {
    double key;
    uint32_t index, tag; /* the caller's */
};

/* Starts as {0}. The caller frees `at`. */
struct heap {
    struct heap_entry *at;
    size_t count, capacity;
};

hw_status heap_push(struct heap *heap, struct heap_entry entry);
/* The heap must not be empty. */
struct heap_entry heap_pop(struct heap *heap);

/* The greatest key, or 0 if there is none. */
static inline double heap_top(const struct heap *heap)
{
    return heap->count ? heap->at[0].key : 0;
}

#endif
