/* The inner loops of the dense regime and of the simplex method, for each instruction set. All
 * variants give the same bits.
 */
#ifndef SOLVER_KERNELS_KERNELS_H
#define SOLVER_KERNELS_KERNELS_H

#include <stddef.h>
#include <stdint.h>

enum {
    LANES = 8,             /* generators in a block of coordinates; words in a block of bits */
    MOST_COUNTER_BITS = 16 /* `need` is below 2 to this power */
};

enum instruction_set { INSTRUCTIONS_PORTABLE, INSTRUCTIONS_AVX2, INSTRUCTIONS_AVX512 };

/* What a pivot does to the prices: the inverse of the pivot, and of the entering variable its
 * reduced cost, its weight, and whether it is in the reference space. */
struct price_change {
    double inverse, reduced, weight, reference;
};

struct kernels {
    /* The slacks of `count` blocks on a constraint. A block holds LANES first coordinates, then
     * LANES second ones, and so on; the next one starts `stride` numbers later. */
    void (*slacks)(const double *blocks, size_t count, size_t stride, const double *constraint,
                   size_t size, double *slacks);
    /* The members of `among` that lie in at least `need` of `count` sets. `words` is a multiple of
     * LANES, and `need` is positive. */
    void (*at_least)(const uint64_t *const *sets, size_t count, size_t need, const uint64_t *among,
                     size_t words, uint64_t *result);

    /* The rest work on `count` numbers, and may overrun to the next multiple of LANES. */
    void (*fill)(double *values, double value, size_t count);
    void (*add_rows)(const double *const *rows, const double *multiples, size_t row_count,
                     size_t count, double *sum);
    /* The first variable with the greatest reduced^2 / weight, among those with move * reduced
     * below -tolerance; or UINT32_MAX. */
    uint32_t (*steepest)(const double *reduced, const double *moves, const double *weights,
                         double tolerance, size_t count);
    /* Updates the reduced costs and the weights, and sets the row and the products to zero. */
    void (*reprice)(const struct price_change *change, double *row, double *products,
                    const double *reference, double *reduced, double *weights, size_t count);
};

/* NULL if the processor does not have the instructions. */
const struct kernels *kernels_for(enum instruction_set instructions);
const struct kernels *kernels_best(void);

#endif
