/* The curve of a formula. */
#ifndef TRAJECTORY_CURVE_FIT_H
#define TRAJECTORY_CURVE_FIT_H

#include "lib/base/status.h"
#include "trajectory/curve/curve.h"

struct formula {
    /* Writes x(t), and the standard deviation of its round-off unless `round_off` is NULL. */
    void (*evaluate)(void *context, double t, double *x, double *round_off);
    void *context;
    double begin, end;
    size_t first_segments; /* a feature that falls between all their nodes goes unseen */
    struct place place;    /* for errors */
};

/* Fills a curve that has been started with one piece, right to round-off, and finds its corners and
 * whether it closes. */
hw_status curve_fit(const struct formula *formula, struct curve *curve, hw_error *error);

/* Lists the corners of the curve's one piece, whose coordinates have the given ranges. */
hw_status find_corners(struct curve *curve, const double *ranges);

#endif
