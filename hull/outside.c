/* Storage for the outside sets of Quickhull. A set is appended to one array, and marked as
 * unused when its facet goes. When the array is full and half of it is unused, the sets are moved
 * together. */
#include "hull/outside.h"

#include <stdlib.h>
#include <string.h>

enum { SHORT_SET = 8 /* is copied whole, whatever its length; the arrays have room for that */ };

void outside_free(struct outside *outside)
{
    free(outside->store.at);
    free(outside->block);
    *outside = (struct outside){0};
}

hw_status outside_reserve_facets(struct outside *outside, size_t count)
{
    const size_t old = outside->facet_capacity;
    if (count <= old)
        return HW_OK;
    TRY(RESERVE(outside->block, outside->facet_capacity, count));
    memset(outside->block + old, 0, (outside->facet_capacity - old) * sizeof *outside->block);
    return HW_OK;
}

hw_status outside_take(struct outside *outside, const uint32_t *facets, size_t count,
                       struct indices *points)
{
    for (size_t i = 0; i < count; i++) {
        const uint32_t block = outside->block[facets[i]];
        if (block == 0)
            continue;
        uint32_t *own = outside->store.at + block;
        const size_t size = own[-1];
        TRY(RESERVE(points->at, points->capacity, points->count + size + SHORT_SET));
        if (size <= SHORT_SET)
            memcpy(points->at + points->count, own, SHORT_SET * sizeof *own);
        else
            memcpy(points->at + points->count, own, size * sizeof *own);
        points->count += size;
        own[-OUTSIDE_HEADER] = NO_INDEX;
        outside->block[facets[i]] = 0;
        outside->unused += size + OUTSIDE_HEADER;
        outside->total -= size;
    }
    return HW_OK;
}

void outside_compact(struct outside *outside)
{
    uint32_t *store = outside->store.at;
    size_t used = 0;
    outside->total = 0;
    for (size_t from = 0, size; from < outside->store.count; from += size) {
        size = store[from + 1] + (size_t)OUTSIDE_HEADER;
        if (store[from] == NO_INDEX)
            continue;
        outside->block[store[from]] = (uint32_t)(used + OUTSIDE_HEADER);
        memmove(store + used, store + from, size * sizeof *store);
        used += size;
        outside->total += size - OUTSIDE_HEADER;
    }
    outside->store.count = used;
    outside->unused = 0;
}

hw_status outside_reserve(struct outside *outside, size_t points, size_t facets)
{
    struct indices *store = &outside->store;
    const size_t room = points + facets * OUTSIDE_HEADER + SHORT_SET;
    if (store->count + room > store->capacity && 2 * outside->unused > store->count)
        outside_compact(outside);
    return store->count + room < NO_INDEX ? RESERVE(store->at, store->capacity, store->count + room)
                                          : HW_ERROR_MEMORY;
}

static hw_status copy_set(struct outside *to, const uint32_t *header)
{
    TRY(outside_reserve(to, header[1], 1));
    memcpy(to->store.at + outside_give(to, header[0], header[1]), header + OUTSIDE_HEADER,
           header[1] * sizeof *header);
    return HW_OK;
}

hw_status outside_lend(const struct outside *whole, const uint32_t *facets, size_t count,
                       struct outside *part)
{
    part->block = whole->block;
    part->facet_capacity = whole->facet_capacity;
    for (size_t i = 0; i < count; i++) {
        if (whole->block[facets[i]] == 0)
            continue;
        uint32_t *header = whole->store.at + whole->block[facets[i]] - OUTSIDE_HEADER;
        TRY(copy_set(part, header));
        header[0] = NO_INDEX;
    }
    return HW_OK;
}

hw_status outside_take_back(struct outside *whole, const struct outside *part)
{
    const uint32_t *store = part->store.at;
    for (size_t from = 0; from < part->store.count;
         from += store[from + 1] + (size_t)OUTSIDE_HEADER)
        if (store[from] != NO_INDEX)
            TRY(copy_set(whole, store + from));
    return HW_OK;
}
