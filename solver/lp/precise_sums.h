/* The weighted sums of a scalar problem, solved in pairs of doubles. */
#ifndef SOLVER_LP_PRECISE_SUMS_H
#define SOLVER_LP_PRECISE_SUMS_H

#include "solver/lp/precise_simplex.h"
#include "solver/lp/scalar.h"

/* A solver for the scalar problem's program. Call precise_simplex_free() whether or not this
 * succeeds. */
hw_status precise_sums_create(const struct scalar *scalar, struct precise_simplex **solver);

/* Minimises weights.y from a basis, which `guide` first brings near the optimum. `scaled` is room
 * for the weights. The solver has the results. */
hw_status precise_sums_solve(const struct scalar *scalar, struct precise_simplex *solver,
                             struct reoptimizer *guide, const uint8_t *basis, const double *weights,
                             double *scaled);

/* Has all sums of a new scalar problem solved in this way. */
hw_status precise_sums_attach(struct scalar *scalar);

/* ---- For scalar.c: its functions of these names, from and to scalar->basis ---- */

hw_status precise_sums_minimize(struct scalar *scalar, const double *weights,
                                enum lp_outcome *outcome, double *value);
hw_status precise_sums_break_tie(struct scalar *scalar, const double *weights);

#endif
