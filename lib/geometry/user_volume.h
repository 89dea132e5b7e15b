/* The volume of a polytope in the user's coordinates. */
#ifndef LIB_GEOMETRY_USER_VOLUME_H
#define LIB_GEOMETRY_USER_VOLUME_H

#include "lib/geometry/polyhedron.h"

/* Sets the volume within the affine hull, whose dimension is 1 or more. */
hw_status polytope_user_volume(hw_polyhedron *polytope);

/* A bound on the share by which rounding the vertices of a full-dimensional polytope may have
 * changed its volume. */
hw_status polytope_volume_error(const hw_polyhedron *polytope, double *share);

#endif
