/* A binary heap in an array: no key is greater than that of its parent, entry (i - 1) / 2. */
#include "lib/base/heap.h"

#include "lib/base/status.h"

static void sift_up(struct heap_entry *at, size_t place, struct heap_entry entry)
{
    for (; place && at[(place - 1) / 2].key < entry.key; place = (place - 1) / 2)
        at[place] = at[(place - 1) / 2];
    at[place] = entry;
}

hw_status heap_push(struct heap *heap, struct heap_entry entry)
{
    TRY(RESERVE(heap->at, heap->capacity, heap->count + 1));
    sift_up(heap->at, heap->count++, entry);
    return HW_OK;
}

/* The gap sinks to a leaf, where the last entry most likely belongs. That takes one comparison for
 * each level, and no branch depends on it. */
struct heap_entry heap_pop(struct heap *heap)
{
    struct heap_entry *at = heap->at;
    const struct heap_entry top = at[0];
    const size_t count = --heap->count;
    size_t place = 0;
    for (size_t child = 1; child < count; child = 2 * place + 1) {
        child += at[child + 1].key > at[child].key;
        at[place] = at[child];
        place = child;
    }
    sift_up(at, place, at[count]);
    return top;
}
