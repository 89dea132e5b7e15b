/* The planar regime, for the polygon of points (1, x, y), which must come counter-clockwise. The
 * first constraint has to be a vertex of their hull.
 *
 * The constraints form a chain from the first, and at most two more of the first triangle lie ahead
 * of its end. A generator is the edge that leaves the constraint of the same index. Only the edge
 * from the end of the chain is ever unconfirmed, and it stays so for as long as it gets cuts. */
#ifndef SOLVER_CONE_PLANAR_H
#define SOLVER_CONE_PLANAR_H

#include "lib/base/tolerance.h"
#include "solver/cone/cofactor.h"
#include "solver/cone/cone.h"

struct planar {
    struct cone base;
    struct cofactors cofactors;
    struct corner {
        double point[3];
        uint32_t label;
    } ahead[3]; /* the nearest is the last, and the first closes the polygon */
    size_t ahead_count;
    bool was_asked; /* the open edge was handed out, and has had no cut since */
};

extern const struct cone_methods planar_methods;

/* The label of the point at which the open edge ends; NO_INDEX if that is the first constraint. */
static inline uint32_t planar_goal(const struct cone *base)
{
    const struct planar *cone = (const struct planar *)base;
    return cone->ahead_count > 1 ? cone->ahead[cone->ahead_count - 1].label : NO_INDEX;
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

/* The area of the polygon of such points. In planar_merge.c. */
double planar_area(const double *corners, size_t count);

/* The method `describe`, in the same file. Generator i is the edge from constraint i to the next.
 */
hw_status planar_describe(struct cone *base, struct double_description *result, bool **suspects);

#endif
