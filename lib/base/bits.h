/* Bit sets as arrays of 64-bit words. */
#ifndef LIB_BASE_BITS_H
#define LIB_BASE_BITS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

static inline size_t bits_words(size_t bits)
{
    return (bits + 63) / 64;
}

static inline void bits_set(uint64_t *set, size_t bit)
{
    set[bit / 64] |= (uint64_t)1 << (bit % 64);
}

static inline void bits_clear(uint64_t *set, size_t bit)
{
    set[bit / 64] &= ~((uint64_t)1 << (bit % 64));
}

static inline bool bits_has(const uint64_t *set, size_t bit)
{
    return (set[bit / 64] >> (bit % 64)) & 1;
}

static inline bool bits_within(const uint64_t *part, const uint64_t *whole, size_t words)
{
    uint64_t outside = 0;
    for (size_t w = 0; w < words; w++)
        outside |= part[w] & ~whole[w];
    return outside == 0;
}

/* The places of the lowest and of the highest bit of a word that is not zero. */
static inline size_t bits_lowest(uint64_t word)
{
    return (size_t)__builtin_ctzll(word);
}

static inline size_t bits_highest(uint64_t word)
{
    return 63 - (size_t)__builtin_clzll(word);
}

/* Writes the members in ascending order, and returns their number. */
static inline size_t bits_list(const uint64_t *set, size_t words, uint32_t *members)
{
    size_t count = 0;
    for (size_t w = 0; w < words; w++)
        for (uint64_t rest = set[w]; rest; rest &= rest - 1)
            members[count++] = (uint32_t)(64 * w + bits_lowest(rest));
    return count;
}

#endif
