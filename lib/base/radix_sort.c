/* A counting sort by each digit of the keys, from the last. The digits are as many as the greatest
 * key needs, and short enough that their counters stay in the first cache. */
#include "lib/base/radix_sort.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_DIGIT_BITS = 11, FEW_ITEMS = 1024, DIGIT_BITS_OF_FEW = 6 };

static void sort_by_digit(const struct keyed *from, size_t count, unsigned shift, unsigned bits,
                          struct keyed *to)
{
    size_t starts[1 << MOST_DIGIT_BITS];
    const uint32_t mask = ((uint32_t)1 << bits) - 1;
    memset(starts, 0, (mask + 1) * sizeof *starts);
    for (size_t i = 0; i < count; i++)
        starts[from[i].key >> shift & mask]++;
    for (size_t digit = 0, start = 0; digit <= mask; digit++) {
        const size_t size = starts[digit];
        starts[digit] = start;
        start += size;
    }
    for (size_t i = 0; i < count; i++)
        to[starts[from[i].key >> shift & mask]++] = from[i];
}

hw_status radix_sort(struct keyed *items, size_t count)
{
    uint32_t all = 1;
    for (size_t i = 0; i < count; i++)
        all |= items[i].key;
    const unsigned bits = 32 - (unsigned)__builtin_clz(all);
    const unsigned most = count < FEW_ITEMS ? DIGIT_BITS_OF_FEW : MOST_DIGIT_BITS;
    const unsigned digits = (bits + most - 1) / most, each = (bits + digits - 1) / digits;
    struct keyed *const other = allocate_unset(count, sizeof *other);
    if (!other)
        return HW_ERROR_MEMORY;
    for (unsigned digit = 0; digit < digits; digit++)
        sort_by_digit(digit % 2 ? other : items, count, digit * each, each,
                      digit % 2 ? items : other);
    if (digits % 2 && count)
        memcpy(items, other, count * sizeof *items);
    free(other);
    return HW_OK;
}
