/* A census as it is added up. The order in which curves arrive changes nothing. */
#ifndef TRAJECTORY_CENSUS_CENSUS_H
#define TRAJECTORY_CENSUS_CENSUS_H

#include "lib/base/status.h"
#include "trajectory/census/trigonometric.h"

struct counted_curve {
    struct trigonometric curve;
    struct patch_counts counts;
    size_t index; /* of the random curve that it is, or that its search began with */
};

struct bin {
    struct patch_counts counts;
    size_t curves;
};

struct tally {
    hw_census census; /* its pointers are set by tally_finish() */
    struct bin *bins; /* most facets first */
    size_t bin_capacity;
    struct patch_counts most;
    struct counted_curve best;
    bool has_best;
    size_t *rows;
};

/* Refuses a plan that makes no sense, naming the place that gave it. */
hw_status tally_create(const hw_census_plan *plan, struct place place, struct tally **tally,
                       hw_error *error);
hw_status tally_add_bin(struct tally *tally, struct bin bin);
void tally_add_maxima(struct tally *tally, const struct patch_counts *counts);
/* Keeps the curve if it is the best so far. */
void tally_offer(struct tally *tally, const struct counted_curve *curve);
/* Hands out the census if `status` is good, and otherwise frees the tally, which may be NULL. */
hw_status tally_finish(struct tally *tally, hw_status status, hw_census **census, hw_error *error);

bool is_better(const struct counted_curve *a, const struct counted_curve *b);

/* Replaces a curve by the best that a search from it finds. In search.c. */
hw_status climb(const hw_census_plan *plan, struct counted_curve *best);

#endif
