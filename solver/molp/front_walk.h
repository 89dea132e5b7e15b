/* The parametric simplex method, as a part of the dual algorithm's oracle in the plane. It finds
 * the vertices beyond a facet one after another, each a few pivots from the last. */
#ifndef SOLVER_MOLP_FRONT_WALK_H
#define SOLVER_MOLP_FRONT_WALK_H

#include "solver/molp/geometry.h"
#include "solver/molp/known_cuts.h"

struct front_walk {
    /* The caller sets these two. The vertices go into the archive, and become known cuts. */
    const struct geometry *geometry;
    struct known_cuts *known;
    /* For each label, the two supporting lines (b, w) on which the walk came to the point and left
     * it; or zeros. */
    struct numbers corners;
};

void front_walk_free(struct front_walk *walk);

bool front_walk_applies(const struct geometry *geometry);

/* Walks both ways from the archive's point `label`, which minimises `weights`, for as long as the
 * vertices lie beyond the facet. It may end earlier. `x` is room for a solution. */
hw_status front_walk_from(struct front_walk *walk, struct reoptimizer *solver,
                          const struct cone *cone, const double *facet, const double *weights,
                          uint32_t label, double_double *x);

/* Whether the walk has shown a facet through the point `label` to be valid, to round-off. */
bool front_walk_confirms(const struct front_walk *walk, const struct cone *cone,
                         const double *facet, uint32_t label);

#endif
