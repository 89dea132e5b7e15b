/* The boundary of a polytope as oriented simplices. */
#ifndef LIB_GEOMETRY_SIMPLICES_H
#define LIB_GEOMETRY_SIMPLICES_H

#include "lib/geometry/polyhedron.h"

/* As hw_polyhedron_triangulate() describes them. */
struct triangulation {
    size_t count;
    uint32_t *simplices, *facets, *neighbours;
};

/* For a polytope of full dimension. The result is empty if its facets do not fit together. */
hw_status polytope_triangulate(const hw_polyhedron *polytope, struct triangulation *result,
                               hw_error *error);

#endif
