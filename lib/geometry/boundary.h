/* The boundary of a polygon, as a cycle. */
#ifndef LIB_GEOMETRY_BOUNDARY_H
#define LIB_GEOMETRY_BOUNDARY_H

#include "lib/geometry/polyhedron.h"

/* Writes the numbers of a polygon's vertices, in the order of hw_polyhedron_boundary(). */
hw_status polygon_boundary(const hw_polyhedron *polygon, uint32_t *vertices);

#endif
