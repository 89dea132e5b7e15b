/* The point of the convex hull of some points that is nearest to a target, and its distance. */
#ifndef LIB_GEOMETRY_NEAREST_H
#define LIB_GEOMETRY_NEAREST_H

#include "lib/base/memory.h"

/* The distance lies between `low` and `high`, which differ by round-off unless the hull is so thin
 * that the search stalls. */
struct bracket {
    double low, high;
};

/* The state of a search, which serves one target after another. The nearest point so far is the
 * mixture of `count` corners, at most n + 1, with `weights` that are not negative and sum to 1. */
struct corral {
    size_t n, count;
    uint32_t *labels; /* of the corners */
    double *weights;
    /* The unit vector from the target to the nearest point, or zero. If `low` is positive after a
     * search that ran to its end, this is the normal of a plane that separates the two. */
    double *direction;
    struct bracket distance;
    double *corners; /* relative to the target */
    double *trial, *basis, *triangle, *nearest;
};

/* Takes its memory from the arena. No other function of a corral allocates. */
hw_status corral_create(size_t n, struct arena *arena, struct corral *corral);

/* Searches a list of points, and labels the corners by their places in it. It ends early once the
 * distance is at most `enough`, which may be 0. */
void corral_search(struct corral *corral, const double *points, size_t count, const double *target,
                   double enough);

/* The steps of that search, for a caller that has its own way to the lowest point along
 * `direction`. It clears the corral, adds a point or up to n + 1 independent ones, and settles.
 * Then it adds one lowest point for each further settling. */
void corral_clear(struct corral *corral);
void corral_add(struct corral *corral, const double *point, const double *target, uint32_t label);
/* Finds the nearest point of the corners' hull, and drops the corners that it does not need.
 * Returns false if the search is over: the point is no nearer, or the corners enclose the target.
 */
bool corral_settle(struct corral *corral);
/* Takes the least height of any point over the target, along `direction`. Returns whether that
 * shows the point to be the nearest. */
bool corral_confirm(struct corral *corral, double least);

/* The distance from a point in space to a triangle, which is far quicker than a search. */
double triangle_distance(const double *target, const double *a, const double *b, const double *c);

/* One search, with memory of its own. */
hw_status hull_distance(const double *points, size_t count, size_t n, const double *target,
                        struct bracket *distance);

#endif
