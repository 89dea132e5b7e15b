/* The sparse factors B = L U of a basis, kept up to date as its columns are replaced.
 *
 * Rows and columns of both factors are known by their slots, which are numbered in the order of the
 * pivots. Each update retires one slot and adds one, with a last row of L and a last column of U.
 * So the factors stay triangular. */
#ifndef SOLVER_LP_FACTOR_H
#define SOLVER_LP_FACTOR_H

#include "lib/base/bits.h"
#include "solver/lp/packed.h"

enum { MOST_UPDATES = 200 };

/* Each factor is held both ways, without its diagonal, so that every solve can skip the zeros of
 * its vector. */
enum orientation { UPPER_COLUMNS, UPPER_ROWS, LOWER_COLUMNS, LOWER_ROWS, ORIENTATIONS };

/* What decides when to build the factors afresh, and how to solve with them. */
struct factor_usage {
    size_t build_work;   /* in entries that were handled */
    size_t added, waste; /* the entries of the updates, and the sum of that after each update */
    /* The usual number of entries in a solution: from the right and from the left, for a right side
     * with few entries and with many. */
    size_t sizes[2][2];
};

struct factor {
    size_t m, updates;
    uint32_t *slot_of_row, *slot_at; /* for each row of B, and for each position of a column */
    uint32_t *row_of, *position_of;  /* for each slot */
    double *inverse;                 /* of the diagonal of U, and 0 in a retired slot */
    struct line *lines[ORIENTATIONS];
    uint64_t *filled[ORIENTATIONS]; /* the slots whose line has entries */
    struct packed entries;
    struct factor_usage usage;

    /* The right sides, by slots, and the slots that may not be zero. A solve leaves them zero. */
    double *right;
    pair *left;
    uint64_t *marks;
    size_t additions; /* to the right side of the next solve */

    /* What the update needs of the last solves: L^-1 a, and the first half of c U^-1. */
    struct packed spike, partial;

    struct factorization *factorization;
    struct arena arena;
};

/* Call factor_free() whether or not this succeeds. */
hw_status factor_create(size_t m, struct factor *factor);
void factor_free(struct factor *factor);

/* Column p of B is columns[basic[p]]. The factors are of no use if B is `singular`. In factorize.c.
 */
hw_status factor_build(struct factor *factor, const struct packed *matrix,
                       const struct span *columns, const uint32_t *basic, bool *singular);
void factorization_free(struct factorization *factorization);

/* Adds to an entry of a, for factor_solve(). */
static inline void factor_add(struct factor *factor, uint32_t row, double value)
{
    factor->right[factor->slot_of_row[row]] += value;
    bits_set(factor->marks, factor->slot_of_row[row]);
    factor->additions++;
}

/* Solves B x = a, and lists the positions at which x is not zero. `x` has room for m + 1. */
void factor_solve(struct factor *factor, struct packed *x);

/* Adds to an entry of two vectors c, for factor_solve_left(). */
static inline void factor_add_left(struct factor *factor, uint32_t position, pair values)
{
    factor->left[factor->slot_at[position]] += values;
    bits_set(factor->marks, factor->slot_at[position]);
    factor->additions++;
}

/* Solves y B = c for both, and lists the rows at which either y is not zero. With NULL for `y`, it
 * only prepares an update. */
void factor_solve_left(struct factor *factor, struct packed_pairs *y);

/* The update of Forrest and Tomlin: column p becomes the last a, whose x_p was `pivot`. The first
 * of the last two c must have been unit vector p. Sets `stale` if the factors should be built
 * afresh. */
hw_status factor_replace(struct factor *factor, size_t p, double pivot, bool *stale);

#endif
