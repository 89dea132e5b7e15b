/* Expressions expanded into sums of products, with rational coefficients. A factor is a variable,
 * or a subexpression that is no polynomial or too large to expand. */
#ifndef TRAJECTORY_MODEL_POLYNOMIAL_H
#define TRAJECTORY_MODEL_POLYNOMIAL_H

#include "lib/base/rational.h"
#include "trajectory/model/expression.h"

enum { MOST_FACTORS = 47 };

/* A factor below FIRST_OPAQUE is that variable. The others are FIRST_OPAQUE + 2 node for a node,
 * and one more for its reciprocal. */
#define FIRST_OPAQUE ((uint32_t)1 << 16)

struct monomial {
    uint32_t degree;
    uint32_t factors[MOST_FACTORS]; /* ascending, with repeats */
};

struct term {
    mpq_t coefficient;
    struct monomial monomial;
};

/* Its terms are sorted by monomial_compare(), and none is zero. */
struct polynomial {
    struct term *terms;
    size_t count, capacity;
};

/* Higher degrees come first. */
int monomial_compare(const struct monomial *a, const struct monomial *b);

/* Writes one polynomial for each root. Free them whether or not this succeeds. */
hw_status expressions_expand(const struct expressions *graph, const uint32_t *roots, size_t count,
                             struct polynomial *polynomials);
void polynomial_free(struct polynomial *polynomial);

/* Goes through the monomials of several polynomials. next[j], which starts at 0, is the first term
 * of polynomial j that is not yet used. Writes the next monomial's coefficient in each, and returns
 * it; or NULL after the last. */
const struct monomial *next_monomial(const struct polynomial *polynomials, size_t count,
                                     size_t *next, mpq_t *coefficients);

/* Whether all factors are variables. */
bool polynomial_is_plain(const struct polynomial *polynomial);

#endif
