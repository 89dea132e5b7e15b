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

/* Of the 32 variables in eight bytes: bit 2 i tells whether variable i is basic. */
static inline uint64_t basis_basic_bits(const uint8_t *bytes)
{
    uint64_t word = 0;
#pragma GCC unroll 8
    for (size_t i = 0; i < 8; i++)
        word |= (uint64_t)bytes[i] << 8 * i;
    return word & ~(word >> 1) & 0x5555555555555555U;
}

#endif
