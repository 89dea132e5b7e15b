/* Growing the attainable region from within. */
#ifndef TRAJECTORY_GROWTH_GROW_H
#define TRAJECTORY_GROWTH_GROW_H

#include "lib/base/worker_pool.h"
#include "trajectory/reactors/streams.h"

/* The region as far as it has been found, in the variables of the kinetics: the convex hull of the
 * vertices, and with a residence time also the ray along that. It need not have full dimension. */
struct inner_region {
    struct streams streams;
    struct indices vertices; /* the stream of each */
    /* For each variable, how far it varies. For the residence time, a typical one. */
    double *ranges;
    size_t dimension;
    /* The share of each range by which a trajectory that was tried leaves it, at most. */
    double tolerance;
    size_t rounds;
    const char *reason; /* why it has not converged, or NULL */
};

/* What the stages of one run share. */
struct attain_run {
    const hw_options *options;
    struct monitor *monitor;
    struct worker_pool *workers;
    hw_error *error;
};

/* Names a phase in the statistics, and in the progress of the run's own monitor. */
void attain_begin_phase(const struct attain_run *run, const char *name);

/* Of the ranges of the model's coordinates. */
struct range_span {
    double narrowest, widest;
};

struct range_span range_span_of(const struct kinetics *kinetics, const double *ranges);

/* Whether a part of eps is kept for thinning the body. A proved bound is compared with the whole.
 */
bool body_is_thinned(const struct kinetics *kinetics, struct range_span span,
                     const hw_options *options);

enum growth_purpose { GROW_BODY, GROW_TOWARDS_OPTIMUM };

/* Adds the reactors that leave the region, until none does by more than the tolerance. A stop is a
 * `reason`, and no failure. Call inner_region_free() whether or not this succeeds. */
hw_status grow_region(const struct kinetics *kinetics, enum growth_purpose purpose,
                      const struct attain_run *run, struct inner_region *region);
void inner_region_free(struct inner_region *region);

#endif
