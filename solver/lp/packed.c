/* Makes room in a store of sparse vectors. The place that a line leaves is not used again, so the
 * store's owner empties it from time to time. */
#include "solver/lp/packed.h"

#include "lib/base/status.h"

#include <stdlib.h>
#include <string.h>

enum { SPARE_ENTRIES = 4 };

hw_status packed_reserve(struct packed *packed, size_t more)
{
    if (packed->count + more >= NO_INDEX)
        return HW_ERROR_MEMORY;
    TRY(RESERVE(packed->index, packed->index_capacity, packed->count + more));
    return RESERVE(packed->value, packed->value_capacity, packed->count + more);
}

void packed_free(struct packed *packed)
{
    free(packed->index);
    free(packed->value);
}

hw_status line_move(struct packed *store, struct line *line, uint32_t more)
{
    const uint32_t room = 2 * line->count + more + SPARE_ENTRIES;
    TRY(packed_reserve(store, room));
    memcpy(store->index + store->count, store->index + line->first,
           line->count * sizeof *store->index);
    memcpy(store->value + store->count, store->value + line->first,
           line->count * sizeof *store->value);
    *line = (struct line){(uint32_t)store->count, line->count, room};
    store->count += room;
    return HW_OK;
}
