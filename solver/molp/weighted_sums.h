/* Weighted sums, min w.y over the image, whose solutions go into the archive. */
#ifndef SOLVER_MOLP_WEIGHTED_SUMS_H
#define SOLVER_MOLP_WEIGHTED_SUMS_H

#include "solver/lp/thread_solvers.h"
#include "solver/molp/archive.h"

/* Minimises weights.y, and adds the optimal point and its supporting half-space, or else a ray
 * along which the sum is unbounded. Among the optimal points it takes the one that minimises
 * ties.y, unless `ties` is NULL. */
hw_status weighted_sum_solve(struct archive *archive, const double *weights, const double *ties,
                             uint32_t *label);

/* The same for `count` rows of weights, on all threads. Where the re-optimiser gives up, or there
 * are integer columns, the label is NO_INDEX and nothing is added. */
hw_status weighted_sums_solve(struct archive *archive, const struct thread_solvers *solvers,
                              const double *weights, size_t count, const double *ties,
                              uint32_t *labels);

#endif
