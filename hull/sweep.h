/* The oracle for points in a plane. */
#ifndef HULL_SWEEP_H
#define HULL_SWEEP_H

#include "hull/point_oracle.h"

/* The result of benson_run() for a set whose frame has two dimensions. */
hw_status sweep_hull(const struct point_set *set, hw_polyhedron **hull, hw_error *error);

/* The same in the user's units, for points that have just two coordinates. */
hw_status sweep_polygon(const struct point_set *set, hw_polyhedron **hull, hw_error *error);

/* Its first step, for any such frame. The constraints of the ring run counter-clockwise, and their
 * axes are scaled but not shifted. It starts as {0}, and the caller frees it even on failure. */
hw_status sweep_ring(const struct point_set *set, struct double_description *ring, hw_error *error);

/* Its second step, which reads the constraints that have labels, and takes over the ring's arrays.
 * The caller frees the result even on failure. In assemble_polygon.c. */
hw_status assemble_polygon(const struct point_set *set, struct double_description *description,
                           hw_polyhedron **result);

#endif
