/* The generator that lies on n - 1 constraints h_1, ..., h_{n-1} in n coordinates is their vector
 * of cofactors: the g with g.x = det(h_1, ..., h_{n-1}, x) for all x. */
#ifndef SOLVER_CONE_COFACTOR_H
#define SOLVER_CONE_COFACTOR_H

#include "lib/base/dense.h"

#include <float.h>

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

/* That bound, from one on the error of g. Outside a range of sizes, products of slacks could
 * overflow or lose digits. */
static inline double cofactors_bound(double error, const double *g, size_t n)
{
    const double size = norm_max(g, n);
    return size > 0x1p-450 && size < 0x1p450 ? error + (double)n * DBL_EPSILON / 2 * size
                                             : INFINITY;
}

/* The same for a plane through a point (1, p), which first gets its offset g[0]. */
static inline double cofactors_add_offset(double error, const double *point, double *g, size_t n)
{
    const size_t d = n - 1;
    g[0] = -dot(g + 1, point + 1, d);
    return cofactors_bound((error + (double)d * DBL_EPSILON / 2 * norm_max(g + 1, d)) *
                               larger(1, norm_one(point + 1, d)),
                           g, n);
}

/* cofactors_estimate() for three points (1, x, y, z). */
ALWAYS_INLINE double cofactors_of_triangle(const double *a, const double *b, const double *c,
                                           double *g)
{
    const double u[3] = {b[1] - a[1], b[2] - a[2], b[3] - a[3]};
    const double v[3] = {c[1] - a[1], c[2] - a[2], c[3] - a[3]};
    g[1] = u[1] * v[2] - u[2] * v[1];
    g[2] = u[2] * v[0] - u[0] * v[2];
    g[3] = u[0] * v[1] - u[1] * v[0];
    return cofactors_add_offset(4 * DBL_EPSILON * norm_max(u, 3) * norm_max(v, 3), a, g, 4);
}

/* Exactly, and then rounded. Returns the same bound. If the cofactors would leave the range of a
 * double, they are scaled by a positive factor. */
double cofactors_exact(const struct cofactors *cofactors, double *g);

/* After cofactors_exact(): g.x, computed exactly and then rounded, but never to zero. */
double cofactors_exact_slack(const struct cofactors *cofactors, const double *x);

hw_status exact_cofactors_create(size_t size, struct arena *arena, struct exact_cofactors **exact);

#endif
