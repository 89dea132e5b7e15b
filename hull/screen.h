/* Discarding the interior points of a large cloud, at about the cost of reading them. */
#ifndef HULL_SCREEN_H
#define HULL_SCREEN_H

#include "lib/base/worker_pool.h"

/* The points that are left, in their order. They have the same hull as all. */
struct survivors {
    const double *points;
    size_t count;
    uint32_t *places; /* of each among all points; NULL if none was discarded */
    double *copy;
    bool is_convex; /* nearly all points of a sample were its vertices */
};

/* Points that are not finite are left too. Call survivors_free() whether or not this succeeds. */
hw_status screen_points(const double *points, size_t count, size_t n, struct worker_pool *workers,
                        struct survivors *left);
void survivors_free(struct survivors *left);

#endif
