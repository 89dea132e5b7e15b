/* The primal algorithm's linear program, restricted to the points and rays that are known:
 *
 *     minimise t >= 0  subject to  v + t c in the hull of these generators.
 *
 * It is the master problem of a Dantzig-Wolfe decomposition, whose pricing problem is a weighted
 * sum. A point z is (1, z), and a ray r is (0, r). */
#ifndef SOLVER_MOLP_MASTER_LP_H
#define SOLVER_MOLP_MASTER_LP_H

#include "solver/molp/known_cuts.h"

struct master_lp {
    struct known_cuts generators; /* with their labels; the caller adds them */
    const double *noise;          /* of each coordinate */
    const double *v, *c;
    /* For each of the d + 1 basic variables: which it is, its column less v, and its value. */
    uint32_t *basic;
    double *columns, *values;
    /* The solution. If t is positive, v + t c lies on the facet b + w.z >= 0 of the hull, which
     * `plane` has as (b, w) with largest weight 1. */
    double t, *plane;
    double *system, *entering, *step, *costs; /* scratch */
    struct arena arena;
};

/* Call master_lp_free() whether or not this succeeds. */
hw_status master_lp_create(size_t d, const double *noise, const struct kernels *kernels,
                           struct master_lp *lp);
void master_lp_free(struct master_lp *lp);

/* Starts on a problem, whose two vectors must last. The last generator is a point, and the ray
 * from v along c reaches the interior of their hull. It starts at the point that minimises
 * weights.z. */
void master_lp_start(struct master_lp *lp, const double *v, const double *c, const double *weights);

/* Goes on from the last basis, also after generators were added. Returns false if round-off keeps
 * it from the optimum. */
bool master_lp_solve(struct master_lp *lp);

/* The slack that noise can give a point on the plane. A generator with less enters the basis. */
double master_lp_tolerance(const struct master_lp *lp);

/* The label of the point with the greatest weight in the solution. */
uint32_t master_lp_heaviest_point(const struct master_lp *lp);

#endif
