/* A basis has one place in the cache, which a hash of its variables selects. The place holds those
 * variables, and then a copy of each array of the fresh factors. */
#include "solver/lp/factor_cache.h"

#include "lib/base/random.h"
#include "lib/base/status.h"

#include <stdlib.h>
#include <string.h>

/* A larger basis takes so many pivots that factoring it counts for little. */
enum { MOST_CACHED_ROWS = 64 };

enum { PARTS = 8 + 2 * ORIENTATIONS };

struct part {
    void *address;
    size_t size;
};

void factor_cache_free(struct factor_cache *cache)
{
    for (size_t i = 0; i < CACHED_FACTORS; i++)
        free(cache->at[i].bytes);
}

/* Returns their total size. */
static size_t list_parts(struct factor *factor, size_t fresh_size, struct part *parts)
{
    const size_t m = factor->m, index = sizeof(uint32_t);
    size_t count = 0, total = 0;
    parts[count++] = (struct part){&factor->usage, sizeof factor->usage};
    parts[count++] = (struct part){factor->slot_of_row, m * index};
    parts[count++] = (struct part){factor->slot_at, m * index};
    parts[count++] = (struct part){factor->row_of, m * index};
    parts[count++] = (struct part){factor->position_of, m * index};
    parts[count++] = (struct part){factor->inverse, m * sizeof(double)};
    parts[count++] = (struct part){factor->entries.index, fresh_size * index};
    parts[count++] = (struct part){factor->entries.value, fresh_size * sizeof(double)};
    for (size_t way = 0; way < ORIENTATIONS; way++) {
        parts[count++] = (struct part){factor->lines[way], m * sizeof(struct line)};
        parts[count++] =
            (struct part){factor->filled[way], bits_words(m + MOST_UPDATES) * sizeof(uint64_t)};
    }
    for (size_t i = 0; i < PARTS; i++)
        total += parts[i].size;
    return total;
}

static hw_status save(struct factor *factor, const uint32_t *basic, struct cached_factor *place)
{
    struct part parts[PARTS];
    size_t offset = factor->m * sizeof *basic;
    const size_t size = offset + list_parts(factor, factor->entries.count, parts);
    TRY(RESERVE(place->bytes, place->capacity, size));
    memcpy(place->bytes, basic, offset);
    for (size_t i = 0; i < PARTS; offset += parts[i++].size)
        memcpy(place->bytes + offset, parts[i].address, parts[i].size);
    place->fresh_size = factor->entries.count;

    return HW_OK;
}

/* The store of entries never shrinks, so it still has the room. */
static void restore(struct factor *factor, const struct cached_factor *place)
{
    struct part parts[PARTS];
    list_parts(factor, place->fresh_size, parts);
    for (size_t i = 0, offset = factor->m * sizeof(uint32_t); i < PARTS; offset += parts[i++].size)
        memcpy(parts[i].address, place->bytes + offset, parts[i].size);
    factor->entries.count = place->fresh_size;
    factor->updates = 0;
}

hw_status factor_build_cached(struct factor_cache *cache, struct factor *factor,
                              const struct packed *matrix, const struct span *columns,
                              const uint32_t *basic, bool *singular)
{
    if (factor->m > MOST_CACHED_ROWS)
        return factor_build(factor, matrix, columns, basic, singular);
    uint64_t hash = 0;
    for (size_t p = 0; p < factor->m; p++)
        hash += scramble(basic[p]);
    struct cached_factor *place = &cache->at[hash % CACHED_FACTORS];
    if (place->bytes && memcmp(place->bytes, basic, factor->m * sizeof *basic) == 0) {
        *singular = false;
        restore(factor, place);
        return HW_OK;
    }
    TRY(factor_build(factor, matrix, columns, basic, singular));
    return *singular ? HW_OK : save(factor, basic, place);
}
