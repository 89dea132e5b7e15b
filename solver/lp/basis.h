/* A basis, as two bits for each variable. */
#ifndef SOLVER_LP_BASIS_H
#define SOLVER_LP_BASIS_H

#include <stddef.h>
#include <stdint.h>

/* A variable that is fixed or free and not basic counts as at its lower bound. Only the
 * simplex method in rationals knows AT_ZERO, which lies between the bounds. */
enum basis_status { AT_ZERO = 0, BASIC = 1, AT_LOWER = 2, AT_UPPER = 3 };

/* A multiple of eight. What is left over is zero. */
static inline size_t basis_bytes(size_t variables)
{
    return (variables / 32 + 1) * 8;
}

static inline enum basis_status basis_status(const uint8_t *basis, size_t variable)
{
    return (enum basis_status)((basis[variable / 4] >> (variable % 4 * 2)) & 3);
}

static inline void basis_set_status(uint8_t *basis, size_t variable, enum basis_status status)
{
    basis[variable / 4] ^=
        (uint8_t)((basis_status(basis, variable) ^ status) << (variable % 4 * 2));
}

/* The variables of one word, from a multiple of this number on. In the results below, bit 2 i is
 * that of variable first + i. */
enum { BASIS_WORD = 32 };

static const uint64_t BASIS_LOW_BITS = 0x5555555555555555U;

static inline uint64_t basis_word(const uint8_t *basis, size_t first)
{
    const uint8_t *bytes = basis + first / 4;
    uint64_t word = 0;
#pragma GCC unroll 8
    for (size_t i = 0; i < 8; i++)
        word |= (uint64_t)bytes[i] << 8 * i;
    return word;
}

static inline uint64_t basis_basic_bits(const uint8_t *basis, size_t first)
{
    const uint64_t word = basis_word(basis, first);
    return word & ~(word >> 1) & BASIS_LOW_BITS;
}

static inline uint64_t basis_differences(const uint8_t *a, const uint8_t *b, size_t first)
{
    const uint64_t word = basis_word(a, first) ^ basis_word(b, first);
    return (word | word >> 1) & BASIS_LOW_BITS;
}

#endif
