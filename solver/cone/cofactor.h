/* The generator that lies on n - 1 constraints h_1, ..., h_{n-1} in n coordinates is their vector
 * of cofactors: the g with g.x = det(h_1, ..., h_{n-1}, x) for all x. */
#ifndef SOLVER_CONE_COFACTOR_H
#define SOLVER_CONE_COFACTOR_H

#include "lib/base/memory.h"

struct cofactors {
    size_t size;
    const double **rows; /* the caller sets these size - 1 constraints */
    double *matrix, *bounds, *solution;
    size_t *order;
    struct exact_cofactors *exact;
};

/* The memory comes from the arena, but for that of GMP, which cofactors_free() releases. */
hw_status cofactors_create(size_t size, struct arena *arena, struct cofactors *cofactors);
void cofactors_free(struct cofactors *cofactors);

/* In floating point. Returns a bound e such that the computed g.x is within e |x|_1 of the true
 * one; it is infinite if the rows are too nearly dependent to say. */
double cofactors_estimate(const struct cofactors *cofactors, double *g);

/* Exactly, and then rounded. Returns the same bound. If the cofactors would leave the range of a
 * double, they are scaled by a positive factor. */
double cofactors_exact(const struct cofactors *cofactors, double *g);

/* After cofactors_exact(): g.x, computed exactly and then rounded, but never to zero. */
double cofactors_exact_slack(const struct cofactors *cofactors, const double *x);

hw_status exact_cofactors_create(size_t size, struct arena *arena, struct exact_cofactors **exact);

#endif
