/* Allocation that reports failure to its caller: arrays that grow geometrically, aligned blocks,
 * and arenas, which chain their blocks so that one call frees them all.
 *
 * The first touch of a page can cost more than all the work that is done on it. So a large block
 * asks for huge pages, where the system has them. */
#include "config.h"

#include "lib/base/memory.h"

#include "lib/base/status.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { HUGE_PAGE = 2 << 20, MALLOC_OVERHEAD = 64 };

union arena_header {
    union arena_header *previous;
    max_align_t alignment;
};

#if defined HAVE_MADVISE && defined MADV_HUGEPAGE
/* Linux aligns a mapping to a huge page only if it is a whole number of them. */
static size_t padded(size_t bytes)
{
    return bytes < HUGE_PAGE - MALLOC_OVERHEAD
               ? bytes
               : (bytes + MALLOC_OVERHEAD + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE -
                     MALLOC_OVERHEAD;
}

/* The advice covers all of the block's pages, since realloc() cannot move a divided mapping. */
static void *advised(void *block, size_t bytes)
{
    if (block && bytes >= HUGE_PAGE - MALLOC_OVERHEAD) {
        const size_t offset = (uintptr_t)block % (uintptr_t)sysconf(_SC_PAGESIZE);
        madvise((char *)block - offset, offset + padded(bytes), MADV_HUGEPAGE);
    }
    return block;
}
#else
static size_t padded(size_t bytes)
{
    return bytes;
}

static void *advised(void *block, size_t bytes)
{
    (void)bytes;
    return block;
}
#endif

/* At least 1, or 0 if there are too many. */
static size_t bytes_of(size_t count, size_t size)
{
    return !count || !size ? 1 : count <= SIZE_MAX / 2 / size ? count * size : 0;
}

void *allocate(size_t count, size_t size)
{
    const size_t bytes = bytes_of(count, size);
    return bytes ? advised(calloc(1, padded(bytes)), bytes) : NULL;
}

void *allocate_unset(size_t count, size_t size)
{
    const size_t bytes = bytes_of(count, size);
    return bytes ? advised(malloc(padded(bytes)), bytes) : NULL;
}

hw_status array_grow(void *address, size_t *capacity, size_t needed, size_t size)
{
    if (needed > SIZE_MAX / 2 / size)
        return HW_ERROR_MEMORY;
    const size_t enlarged = *capacity + *capacity / 2 + 8;
    const size_t wanted = needed > enlarged ? needed : enlarged;
    void *array;
    memcpy(&array, address, sizeof array);
    array = advised(realloc(array, padded(wanted * size)), wanted * size);
    if (!array)
        return HW_ERROR_MEMORY;
    memcpy(address, &array, sizeof array);
    *capacity = wanted;
    return HW_OK;
}

hw_status numbers_append(struct numbers *numbers, const double *values, size_t count)
{
    TRY(RESERVE(numbers->at, numbers->capacity, numbers->count + count));
    if (count)
        memcpy(numbers->at + numbers->count, values, count * sizeof *values);
    numbers->count += count;
    return HW_OK;
}

void *arena_allocate(struct arena *arena, size_t count, size_t size)
{
    union arena_header *block = NULL;
    if (count <= SIZE_MAX / 2 / size)
        block = allocate(1, sizeof *block + count * size);
    if (!block) {
        arena->failed = true;
        return NULL;
    }
    block->previous = arena->last;
    arena->last = block;
    return block + 1;
}

char *arena_string(struct arena *arena, const char *text, size_t length)
{
    char *copy = arena_allocate(arena, length + 1, 1);
    if (copy)
        memcpy(copy, text, length);
    return copy;
}

double *arena_numbers(struct arena *arena, const double *values, size_t count)
{
    double *copy = arena_allocate(arena, count, sizeof *copy);
    if (copy && count)
        memcpy(copy, values, count * sizeof *copy);
    return copy;
}

void arena_free(struct arena *arena)
{
    while (arena->last) {
        union arena_header *previous = arena->last->previous;
        free(arena->last);
        arena->last = previous;
    }
    arena->failed = false;
}

const char **arena_strings(struct arena *arena, const char *const *texts, size_t count)
{
    const char **copies = arena_allocate(arena, count, sizeof *copies);
    for (size_t i = 0; copies && i < count; i++)
        copies[i] = arena_string(arena, texts[i], strlen(texts[i]));
    return arena->failed ? NULL : copies;
}

void *duplicate(const void *items, size_t count, size_t size)
{
    void *copy = allocate(count, size);
    return copy && count ? memcpy(copy, items, count * size) : copy;
}

enum { LINE = 64 };

/* The byte before a block says how far into its allocation it starts. */
hw_status aligned_grow(void *address, size_t kept, size_t bytes)
{
    unsigned char *block;
    memcpy(&block, address, sizeof block);
    const size_t old = block ? block[-1] : 0;
    unsigned char *moved =
        bytes < SIZE_MAX / 2
            ? advised(realloc(aligned_base(block), padded(bytes + LINE)), bytes + LINE)
            : NULL;
    if (!moved)
        return HW_ERROR_MEMORY;
    const size_t offset = LINE - (uintptr_t)moved % LINE;
    block = moved + offset;
    if (offset != old)
        memmove(block, moved + old, kept);
    block[-1] = (unsigned char)offset;
    memcpy(address, &block, sizeof block);
    return HW_OK;
}

void *aligned_base(void *block)
{
    unsigned char *bytes = block;
    return bytes ? bytes - bytes[-1] : NULL;
}

void aligned_free(void *block)
{
    free(aligned_base(block));
}

void *arena_aligned(struct arena *arena, size_t count, size_t size)
{

    unsigned char *block = arena_allocate(arena, count + LINE / size + 1, size);
    return block ? block + (LINE - (uintptr_t)block % LINE) % LINE : NULL;
}

void hw_free(void *array)
{
    free(array);
}
