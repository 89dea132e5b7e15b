/* Bounds on the columns that the rows imply, for a program with integer columns. */
#ifndef SOLVER_LP_IMPLIED_BOUNDS_H
#define SOLVER_LP_IMPLIED_BOUNDS_H

#include "solver/lp/simplex.h"

/* The least and the greatest whole number within the bounds of a sum whose terms have this size. */
struct bounds round_inward(struct bounds bounds, double size);

/* Only the solutions with costs.x <= value are of interest. */
struct cutoff {
    const double *costs; /* of all columns, in the user's units */
    double value;
};

/* Writes bounds that every solution satisfies, in the user's units. Those of an integer column are
 * whole, and if they cross, there is no solution. The cutoff may be NULL. */
void find_implied_bounds(const hw_program *program, const struct cutoff *cutoff,
                         struct bounds *implied);

#endif
