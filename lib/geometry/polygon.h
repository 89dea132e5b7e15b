/* Convex polygons in any dimension. */
#ifndef LIB_GEOMETRY_POLYGON_H
#define LIB_GEOMETRY_POLYGON_H

#include "hullwright.h"

/* Sorts `corners`, which name rows of `points`, so that they go round their polygon. In three
 * dimensions, a `normal` that is not NULL makes them run anticlockwise when seen from its tip. */
hw_status polygon_order(const double *points, size_t n, const double *normal, uint32_t *corners,
                        size_t count);

#endif
