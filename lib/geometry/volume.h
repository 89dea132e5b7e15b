/* The volume, the centroid and the surface area of a polytope. */
#ifndef LIB_GEOMETRY_VOLUME_H
#define LIB_GEOMETRY_VOLUME_H

#include "lib/geometry/polyhedron.h"

/* Writes the volume of each facet, within its own affine hull. The polytope may be flat. */
hw_status polytope_facet_volumes(const hw_polyhedron *polytope, double *volumes);

/* Sets the `volume`, the `areas` and the `centroid_offset` of a full-dimensional polytope. It needs
 * the vertices, the incidence and the facets' normals, in any coordinates. */
hw_status polytope_measure(hw_polyhedron *polytope);

/* Writes the centroid of a full-dimensional polytope, and after it the surface area and the volume.
 * What the polytope has stored is not computed again. */
hw_status polytope_measures(const hw_polyhedron *polytope, double *measures);

#endif
