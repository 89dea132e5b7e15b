/* The result of hw_attain(). */
#ifndef TRAJECTORY_ATTAIN_REGION_H
#define TRAJECTORY_ATTAIN_REGION_H

#include "lib/geometry/polyhedron.h"
#include "trajectory/bound/bound.h"
#include "trajectory/design/optimum.h"

struct region {
    hw_region public;
    hw_polyhedron *body;
    double coarseness; /* the share of a range by which the body may fall short */
    hw_unit_kind *vertex_origins, *facet_origins;
    struct optimum optimum;
    struct outer_bound bound;
    hw_path *paths;
    size_t path_count;
    struct arena arena;
};

/* The words of the JSON for each hw_unit_kind and each hw_action. */
enum { UNIT_KIND_COUNT = HW_UNIT_DSR + 1, ACTION_COUNT = HW_ACTION_TANK + 1 };
extern const char *const unit_names[UNIT_KIND_COUNT], *const action_names[ACTION_COUNT];

/* Sets the body, in the model's coordinates. Its `indices` are places among the vertices of
 * `inner`. In body.c. */
hw_status region_make_body(struct region *region, const struct inner_region *inner,
                           const struct attain_run *run);
/* Then these two set the origins, in origins.c, and the paths, in feed_paths.c. */
hw_status region_find_origins(struct region *region, const struct inner_region *inner);
hw_status region_follow_feeds(struct region *region, const struct inner_region *inner);

#endif
