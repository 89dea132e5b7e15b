/* A choice among points whose hull is to be near that of all, and how far each point is from it.
 * All lengths are in isometric coordinates. */
#ifndef HULL_SELECTION_H
#define HULL_SELECTION_H

#include "hull/hull.h"
#include "lib/base/heap.h"
#include "lib/geometry/metric.h"
#include "lib/geometry/nearest.h"

struct selection {
    const struct point_set *set;
    struct metric metric;
    size_t d, count;
    double *points;
    double eps;  /* the choice is done once no point is further than this, ... */
    size_t most; /* ... or once so many are chosen */

    struct indices chosen;
    struct numbers corners; /* the chosen points, in the same order */
    /* A point is within its bound of the hull of its d witnesses, which are chosen points. One in
     * the hull of points that are or were chosen has the bound 0, and needs no witness: distance is
     * convex, so it is never the farthest. */
    double *bounds;
    uint32_t *witnesses;
    double error; /* the greatest distance, once the choice is done */

    /* Lowers a point's bound to its distance, or to `enough`. It starts as selection_scan(). */
    hw_status (*measure)(struct selection *selection, uint32_t point, double enough);
    void *context;

    size_t *simplex; /* d + 1 of the chosen points, which span the space */
    struct heap heap;
    struct corral corral;
    double *scratch;
    struct arena arena;
};

/* Call selection_free() whether or not this succeeds. */
hw_status selection_create(const struct point_set *set, struct selection *selection);
void selection_free(struct selection *selection);

static inline const double *selection_point(const struct selection *selection, size_t point)
{
    return selection->points + point * selection->d;
}

/* Forgets the choice, and chooses the corners of a large simplex. */
hw_status selection_restart(struct selection *selection);
hw_status selection_add(struct selection *selection, uint32_t point);

/* Lowers a point's bound by some of the chosen points, which are given by their coordinates and
 * labels. It may stop at `enough`. */
void selection_bound(struct selection *selection, uint32_t point, const double *corners,
                     const uint32_t *labels, size_t count, double enough);
/* The same with all chosen points. */
hw_status selection_scan(struct selection *selection, uint32_t point, double enough);

/* Lists the points whose bound exceeds eps, for selection_farthest(). */
hw_status selection_queue(struct selection *selection);
/* The point that is farthest from the hull, or NO_INDEX if the choice is done. */
hw_status selection_farthest(struct selection *selection, uint32_t *point);
/* Sets `error`, which is known to be at least `least`. */
hw_status selection_find_error(struct selection *selection, double least);

/* Chooses the farthest point until the choice is done, and sets `error`. It finds no facets. */
hw_status selection_complete(struct selection *selection);

/* The same as an order of cuts, which gives the hull too, in working coordinates. It starts the
 * choice anew. On degenerate points in many dimensions it gives up, and leaves the hull NULL. In
 * farthest_first.c. */
hw_status select_by_cuts(struct selection *selection, hw_polyhedron **hull, hw_error *error);

/* Drops chosen points as long as all points stay within `eps`, and brings `error` up to date. In
 * prune.c. */
hw_status selection_prune(struct selection *selection, double eps);

/* Keeps the first `most` of the chosen points, which are few and need not span the space, and
 * exchanges them for better ones. Only `chosen` and `error` are valid afterwards. In exchange.c. */
hw_status selection_exchange(struct selection *selection);

#endif
