/* A sequence of lists of indices: the pattern of a sparse matrix, such as an incidence matrix. */
#ifndef LIB_BASE_LISTS_H
#define LIB_BASE_LISTS_H

#include "lib/base/memory.h"

/* Starts as {0}. To add a list, push its items to `items` and call lists_close(). */
struct lists {
    size_t count;
    size_t *start; /* count + 1 offsets into items, once a list is closed */
    size_t capacity;
    struct indices items;
};

static inline size_t lists_size(const struct lists *lists, size_t list)
{
    return lists->start[list + 1] - lists->start[list];
}

static inline const uint32_t *lists_at(const struct lists *lists, size_t list)
{
    return lists->items.at + lists->start[list];
}

/* Ends the list that is being pushed, and sorts it. */
hw_status lists_close(struct lists *lists);
void lists_free(struct lists *lists);

/* For each of `item_count` items, the lists that hold it. */
hw_status lists_transpose(const struct lists *lists, size_t item_count, struct lists *transposed);

/* Drops each list i with dropped[i], and renames each item j as renamed[j], dropping it if that is
 * NO_INDEX. Either array may be NULL. */
void lists_filter(struct lists *lists, const bool *dropped, const uint32_t *renamed);

bool lists_holds(const struct lists *lists, size_t list, uint32_t item);
/* Whether `list` holds all `count` items. */
bool lists_holds_all(const struct lists *lists, size_t list, const uint32_t *items, size_t count);
/* The shortest of the `count` lists named in `among`; there must be one. */
uint32_t lists_shortest(const struct lists *lists, const uint32_t *among, size_t count);

/* For qsort() and bsearch(). */
int compare_indices(const void *left, const void *right);
void sort_indices(uint32_t *indices, size_t count);

/* The same for the vertices of a simplex, by an insertion sort that has no branch to mispredict. */
static inline void sort_few_indices(uint32_t *indices, size_t count)
{
    enum { FEW = 10 };
    if (count > FEW) {
        sort_indices(indices, count);
        return;
    }
    for (size_t i = 1; i < count; i++) {
        uint32_t least = indices[i];
        for (size_t j = i; j > 0; j--) {
            const uint32_t other = indices[j - 1];
            indices[j] = other > least ? other : least;
            least = other > least ? least : other;
        }
        indices[0] = least;
    }
}

#endif
