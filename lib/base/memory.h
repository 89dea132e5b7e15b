/* Growing arrays, and arenas for memory that is released together. */
#ifndef LIB_BASE_MEMORY_H
#define LIB_BASE_MEMORY_H

#include "hullwright.h"

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* Zeroed memory for `count` items. NULL means failure, even if `count` is 0. */
void *allocate(size_t count, size_t size);
/* The same, for an array that is written before it is read. */
void *allocate_unset(size_t count, size_t size);
/* A copy of `count` items, or NULL. */
void *duplicate(const void *items, size_t count, size_t size);

/* `address` is that of a pointer to the array, which stays valid on failure. */
hw_status array_grow(void *address, size_t *capacity, size_t needed, size_t size);

/* The same for a block that starts a line of the cache, and has `kept` bytes that are to stay. */
hw_status aligned_grow(void *address, size_t kept, size_t bytes);
void aligned_free(void *block);
/* The start of the allocation that holds such a block. It may be given to free() in its place. */
void *aligned_base(void *block);

/* Makes room for `needed` items in `array`. */
#define RESERVE(array, capacity, needed)                                                           \
    ((needed) <= (capacity) && (array)                                                             \
         ? HW_OK                                                                                   \
         : array_grow(&(array), &(capacity), needed, sizeof *(array)))

/* A growing array of indices. It starts as {0}. */
struct indices {
    uint32_t *at;
    size_t count, capacity;
};

#define NO_INDEX UINT32_MAX

static inline hw_status indices_push(struct indices *indices, uint32_t index)
{
    if (RESERVE(indices->at, indices->capacity, indices->count + 1) != HW_OK)
        return HW_ERROR_MEMORY;
    indices->at[indices->count++] = index;
    return HW_OK;
}

/* A growing array of numbers. It starts as {0}. */
struct numbers {
    double *at;
    size_t count, capacity;
};

hw_status numbers_append(struct numbers *numbers, const double *values, size_t count);

/* An arena starts as {0}. After a series of allocations, `failed` tells whether any gave NULL. */
struct arena {
    union arena_header *last;
    bool failed;
};

void *arena_allocate(struct arena *arena, size_t count, size_t size);
/* The same, at the start of a line of the cache. */
void *arena_aligned(struct arena *arena, size_t count, size_t size);
char *arena_string(struct arena *arena, const char *text, size_t length);
const char **arena_strings(struct arena *arena, const char *const *texts, size_t count);
double *arena_numbers(struct arena *arena, const double *values, size_t count);
void arena_free(struct arena *arena);

/* Points `pointer` to `count` zeroed items. */
#define ARENA_NEW(arena, pointer, count)                                                           \
    ((pointer) = arena_allocate(arena, count, sizeof *(pointer)))

#endif
