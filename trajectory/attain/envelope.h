/* The hull of the states that have been attained, with each axis in units of its range. */
#ifndef TRAJECTORY_ATTAIN_ENVELOPE_H
#define TRAJECTORY_ATTAIN_ENVELOPE_H

#include "lib/geometry/polyhedron.h"
#include "trajectory/attain/routes.h"

struct envelope {
    /* The variables that matter: those of the result and of the objective, and all they depend on.
     */
    size_t *axes, m;
    struct indices corners; /* the route of each vertex */
    size_t seen;            /* how many routes there were when it was made */
    hw_polyhedron *hull;
    struct lists ridges;
    double *centre, *y;
    struct arena arena;
};

/* `wanted` flags some variables. Call envelope_free() whether or not this succeeds. */
hw_status envelope_start(const hw_model *model, bool *wanted, struct envelope *envelope);
void envelope_free(struct envelope *envelope);

/* Takes in the new routes, and widens the ranges to them. */
hw_status envelope_update(struct envelope *envelope, struct routes *routes);

/* Writes a state or a velocity in the envelope's coordinates to envelope->y, and returns that. */
const double *envelope_scale(const struct envelope *envelope, const struct routes *routes,
                             const double *state);

/* How far a state is beyond the facet that hides it from the centre, or off the affine hull. That
 * facet is sought from the given one on, and replaces it. */
double envelope_excess(const struct envelope *envelope, const struct routes *routes,
                       const double *state, uint32_t *facet);

#endif
