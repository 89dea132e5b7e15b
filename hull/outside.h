/* The outside sets of Quickhull: for each facet, points that lie beyond it. The lists lie end to
 * end in one array, which is compacted when it is full. */
#ifndef HULL_OUTSIDE_H
#define HULL_OUTSIDE_H

#include "lib/base/status.h"

#include "lib/base/memory.h"

enum { OUTSIDE_HEADER = 2 };

/* Starts as {0}. */
struct outside {
    struct indices store; /* blocks of: facet, count, points */
    size_t unused;        /* of the store, in blocks that were taken out */
    size_t total;         /* of the points in all sets */
    uint32_t *block;      /* for each facet, where its points start; 0 if it has none */
    size_t facet_capacity;
};

void outside_free(struct outside *outside);

/* Makes room for the facets below this number. */
hw_status outside_reserve_facets(struct outside *outside, size_t count);

/* The number of points beyond a facet, and the points. */
static inline size_t outside_of(const struct outside *outside, uint32_t facet,
                                const uint32_t **points)
{
    const uint32_t block = outside->block[facet];
    *points = block ? outside->store.at + block : NULL;
    return block ? outside->store.at[block - 1] : 0;
}

/* Moves the points of some facets to the end of `points`. */
hw_status outside_take(struct outside *outside, const uint32_t *facets, size_t count,
                       struct indices *points);

/* Makes room for sets of so many points, for so many facets. */
hw_status outside_reserve(struct outside *outside, size_t points, size_t facets);

/* After that: gives a set to a facet that has none. Returns where in the store the caller is to
 * write its points. An empty set takes no room. */
static inline uint32_t outside_give(struct outside *outside, uint32_t facet, uint32_t count)
{
    struct indices *store = &outside->store;
    const uint32_t block = (uint32_t)store->count + OUTSIDE_HEADER, any = -(uint32_t)(count > 0);
    store->at[block - 2] = facet;
    store->at[block - 1] = count;
    store->count += (count + OUTSIDE_HEADER) & any;
    outside->total += count;
    outside->block[facet] = block & any;
    return block;
}

/* Moves the sets of some facets to `part`, which starts as {0}, and shares the array `block`. Parts
 * with different facets can be filled and used on different threads. */
hw_status outside_lend(const struct outside *whole, const uint32_t *facets, size_t count,
                       struct outside *part);

/* Once all parts are done with: brings the count of the points that stayed up to date, and then
 * moves the sets of each part back. */
void outside_compact(struct outside *outside);
hw_status outside_take_back(struct outside *whole, const struct outside *part);

#endif
