/* The distance from a point to the convex hull of others. */
#ifndef LIB_GEOMETRY_NEAREST_H
#define LIB_GEOMETRY_NEAREST_H

#include "hullwright.h"

/* The distance lies between `low` and `high`, which differ by round-off unless the hull is so thin
 * that the search stalls. */
struct bracket {
    double low, high;
};

hw_status hull_distance(const double *points, size_t count, size_t n, const double *target,
                        struct bracket *distance);

#endif
