/* A counting sort by each digit of the keys, from the last. The digits are as many as the greatest
 * key needs, and short enough that their counters stay in the first cache. */
#include "lib/base/radix_sort.h"

#include <string.h>

enum { MOST_DIGIT_BITS = 11, FEW_ITEMS = 1024, DIGIT_BITS_OF_FEW = 6 };

static void count_to_starts(uint32_t *counters, uint32_t mask)
{
    for (uint32_t digit = 0, start = 0; digit <= mask; digit++) {
        const uint32_t count = counters[digit];
        counters[digit] = start;
        start += count;
    }
}

/* Each pass also counts the digits for the next. With an odd number of passes, the first count
 * copies the items, so that they end where they began. */
void radix_sort(struct keyed *items, size_t count, struct keyed *scratch)
{
    uint32_t all = 1, counters[2][1 << MOST_DIGIT_BITS];
    for (size_t i = 0; i < count; i++)
        all |= items[i].key;
    const unsigned bits = 32 - (unsigned)__builtin_clz(all);
    const unsigned most = count < FEW_ITEMS ? DIGIT_BITS_OF_FEW : MOST_DIGIT_BITS;
    const unsigned digits = (bits + most - 1) / most, each = (bits + digits - 1) / digits;
    const uint32_t mask = ((uint32_t)1 << each) - 1;
    struct keyed *from = digits % 2 ? scratch : items, *to = digits % 2 ? items : scratch;
    memset(counters[0], 0, (mask + 1) * sizeof **counters);
    for (size_t i = 0; i < count; i++) {
        from[i] = items[i];
        counters[0][items[i].key & mask]++;
    }
    for (unsigned digit = 0; digit < digits; digit++) {
        uint32_t *starts = counters[digit % 2], *next = counters[1 - digit % 2];
        const bool is_last = digit + 1 == digits;
        count_to_starts(starts, mask);
        memset(next, 0, (mask + 1) * sizeof *next);
        for (size_t i = 0; i < count; i++) {
            const struct keyed item = from[i];
            const uint32_t rest = item.key >> digit * each;
            to[starts[rest & mask]++] = item;
            if (!is_last)
                next[rest >> each & mask]++;
        }
        struct keyed *const sorted = to;
        to = from;
        from = sorted;
    }
}
