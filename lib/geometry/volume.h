/* Volumes from the face lattice, for polytopes that come without a triangulation. */
#ifndef LIB_GEOMETRY_VOLUME_H
#define LIB_GEOMETRY_VOLUME_H

#include "lib/geometry/polyhedron.h"

/* Writes the volume of each facet, within its own affine hull. */
hw_status polytope_facet_volumes(const hw_polyhedron *polytope, double *volumes);

/* Sets the volume of a full-dimensional polytope. */
hw_status polytope_measure(hw_polyhedron *polytope);

#endif
