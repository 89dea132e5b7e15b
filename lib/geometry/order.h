/* An order of generators and facets that does not depend on how they were found. */
#ifndef LIB_GEOMETRY_ORDER_H
#define LIB_GEOMETRY_ORDER_H

#include "lib/geometry/polyhedron.h"

/* Sorts the vertices lexicographically, the rays by their leading axes, and the facets by their
 * generators. `indices`, if there are any, has an entry for each ray too. */
hw_status polyhedron_sort(hw_polyhedron *polyhedron);

#endif
