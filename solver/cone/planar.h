/* The planar regime, for the polygon of points (1, x, y). Its constraints form a ring that runs
 * counter-clockwise, and a generator is the edge that leaves the constraint of the same index. */
#ifndef SOLVER_CONE_PLANAR_H
#define SOLVER_CONE_PLANAR_H

#include "lib/base/tolerance.h"
#include "solver/cone/cofactor.h"
#include "solver/cone/cone.h"

struct planar {
    struct cone base;
    struct cofactors cofactors;
    struct link {
        uint32_t previous, next;
    } * links; /* of each constraint */
    size_t link_capacity;
    uint32_t unconfirmed; /* the edge to hand out next, or NO_INDEX */
};

extern const struct cone_methods planar_methods;

static inline uint32_t planar_next(const struct cone *cone, uint32_t vertex)
{
    return ((const struct planar *)cone)->links[vertex].next;
}

/* The cofactors of the edge from a to b. */
static inline void planar_edge(const double *a, const double *b, double *g)
{
    g[1] = a[2] - b[2];
    g[2] = b[1] - a[1];
    g[0] = -(g[1] * a[1] + g[2] * a[2]);
}

/* The slack of that edge on p, in floating point, and a bound on its error. */
static inline double planar_estimate(const double *a, const double *b, const double *p,
                                     double *error)
{
    const double left = (b[1] - a[1]) * (p[2] - a[2]), right = (b[2] - a[2]) * (p[1] - a[1]);
    *error = PLANAR_ROUND_OFF * (fabs(left) + fabs(right)) + DBL_MIN;
    return left - right;
}

/* The same with its exact sign, and right to a factor of two at least. The first function is for
 * slacks that floating point leaves open. */
double planar_close_slack(struct cone *cone, const double *a, const double *b, const double *p);

static inline double planar_slack(struct cone *cone, const double *a, const double *b,
                                  const double *p)
{
    double error;
    const double slack = planar_estimate(a, b, p, &error);
    return fabs(slack) > 2 * error ? slack : planar_close_slack(cone, a, b, p);
}

/* cone_round_off() for that edge. */
static inline double planar_round_off(const struct cone *cone, const double *a, const double *b)
{
    const double x = b[1] - a[1], y = b[2] - a[2], *centre = cone->centre;
    return smaller(fabs(y) * cone->noise[1] + fabs(x) * cone->noise[2],
                   cone->thin_share * fabs(x * (centre[2] - a[2]) - y * (centre[1] - a[1])));
}

/* The method `describe`, in planar_merge.c. */
hw_status planar_describe(struct cone *base, struct double_description *result, bool **suspects);

#endif
