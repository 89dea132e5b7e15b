/* Sampling a curve more and more finely, until the counts of its patches stand still. */
#ifndef TRAJECTORY_PATCHES_REFINEMENT_H
#define TRAJECTORY_PATCHES_REFINEMENT_H

#include "trajectory/patches/patches.h"

struct sampling_plan {
    struct deviation tolerance; /* that the result must meet */
    double step;                /* the ratio between the tolerances of two samplings */
    unsigned extra_levels;      /* how often to go beyond the tolerance for the counts' sake */
    double longest;             /* chord, in the user's units; may be infinite */
    size_t even_samples;        /* if positive, the tolerance is ignored */
    double most_facets;         /* as predicted before a sampling, and weighed by the dimension */
    bool best_effort;           /* a tolerance that takes more is approached as far as they allow */
};

struct refinement {
    struct samples samples;
    hw_polyhedron *polytope; /* in working coordinates; its `indices` name samples */
    /* Where the polytope's vertices lie, and how far the curve strays from it. Unlike its
     * `indices`, these still hold when a stop has come after the samples were changed. */
    struct curve_point *vertex_places;
    double deviation;
    struct patches patches;
    bool settled;
    bool too_large; /* the tolerance would have taken too many facets */
};

/* The plan for a relative tolerance of the default size. */
struct sampling_plan default_sampling_plan(size_t dimension);

/* The shape has a dimension of 1 or more. This fails if even a rough hull is too large, or if even
 * samples are too few to span the body. Call refinement_free() whether or not it succeeds. */
hw_status refinement_run(const struct shape *shape, const struct sampling_plan *plan,
                         struct refinement *refinement);
void refinement_free(struct refinement *refinement);

/* How many times finer its hull could be before that took too many facets or samples. */
double refinement_affordable_step(const struct refinement *refinement,
                                  const struct sampling_plan *plan);

#endif
