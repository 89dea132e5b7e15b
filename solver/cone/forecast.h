/* What a cut would do to a dense cone, judged on a random sample of generators with their
 * neighbours. */
#ifndef SOLVER_CONE_FORECAST_H
#define SOLVER_CONE_FORECAST_H

#include "solver/cone/dense_cone.h"

/* Starts as {0}. */
struct forecast {
    size_t count;
    struct numbers blocks; /* of the sample, and then of the neighbours of each of its members */
    struct indices firsts; /* the first block of each of those, and the end */
    struct numbers slacks;
    size_t next_sample; /* is due when the cone has had so many removals */
    uint64_t random;
};

void forecast_free(struct forecast *forecast);

/* Draws a new sample once the cuts since the last one have cost much more than that does. */
hw_status forecast_update(struct forecast *forecast, struct dense_cone *cone);

/* The generators that a cut removes for each one that it makes. Always taking the greatest keeps
 * the cone near its final size, where other orders let it grow many times as large on the way. */
double forecast_merit(const struct forecast *forecast, const struct dense_cone *cone,
                      const double *constraint);

/* Takes what a cut removes out of the sample. */
void forecast_cut(const struct forecast *forecast, const struct dense_cone *cone,
                  const double *constraint);

#endif
