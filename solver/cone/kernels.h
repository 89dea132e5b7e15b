/* The inner loops of the dense regime, for each instruction set. All variants give the same bits.
 */
#ifndef SOLVER_CONE_KERNELS_H
#define SOLVER_CONE_KERNELS_H

#include <stddef.h>
#include <stdint.h>

enum {
    LANES = 8,             /* generators in a block of coordinates; words in a block of bits */
    MOST_COUNTER_BITS = 16 /* `need` is below 2 to this power */
};

enum instruction_set { INSTRUCTIONS_PORTABLE, INSTRUCTIONS_AVX2, INSTRUCTIONS_AVX512 };

struct kernels {
    /* The slacks of `count` blocks on a constraint. A block holds LANES first coordinates, then
     * LANES second ones, and so on; the next one starts `stride` numbers later. */
    void (*slacks)(const double *blocks, size_t count, size_t stride, const double *constraint,
                   size_t size, double *slacks);
    /* The members of `among` that lie in at least `need` of `count` sets. `words` is a multiple of
     * LANES, and `need` is positive. */
    void (*at_least)(const uint64_t *const *sets, size_t count, size_t need, const uint64_t *among,
                     size_t words, uint64_t *result);
};

/* NULL if the processor does not have the instructions. */
const struct kernels *kernels_for(enum instruction_set instructions);
const struct kernels *kernels_best(void);

#endif
