/* The weighted sums of a program with integer columns: minimise w.y over y = P x, with x feasible
 * and whole where it must be. Arguments and results are in the user's units. */
#ifndef SOLVER_LP_INTEGER_SUMS_H
#define SOLVER_LP_INTEGER_SUMS_H

#include "solver/lp/simplex.h"

struct integer_sums;

/* Is told what a sum had reached when it was stopped: the best point, or NULL, and a value with
 * weights.y >= value for all outcomes, which may be -INFINITY. */
struct stop_listener {
    hw_status (*keep)(void *context, const double *y, const double *weights, double value);
    void *context;
};

/* Call integer_sums_free() whether or not this succeeds. */
hw_status integer_sums_create(const hw_program *program, struct simplex *simplex,
                              struct monitor *monitor, struct stop_listener listener,
                              struct integer_sums **sums);
void integer_sums_free(struct integer_sums *sums);

/* Whether the sum is bounded by the bounds of the columns alone. */
bool integer_sums_is_boxed(struct integer_sums *sums, const double *weights);
/* The sum must be bounded on the relaxation. `value` may be NULL. */
hw_status integer_sums_minimize(struct integer_sums *sums, const double *weights,
                                enum lp_outcome *outcome, double *value);
/* Among the optimal solutions, seeks one with a lower ties.y. It need not find the lowest. */
hw_status integer_sums_break_tie(struct integer_sums *sums, const double *ties);

/* The outcome of the last optimum. `terms` is raised to the sums of |P_kj x_j|. */
void integer_sums_image(const struct integer_sums *sums, double *y, double *terms);
/* Its x, without the column of constants. */
void integer_sums_preimage(const struct integer_sums *sums, double *x);

/* Whether a penalty has kept the searches so far from resolving the ranges of their optima. */
bool integer_sums_are_in_doubt(const struct integer_sums *sums);

#endif
