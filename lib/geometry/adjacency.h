/* Adjacency from incidence. */
#ifndef LIB_GEOMETRY_ADJACENCY_H
#define LIB_GEOMETRY_ADJACENCY_H

#include "lib/geometry/polyhedron.h"

/* The edges of a polytope of the given dimension. `members` lists the vertices of each facet, and
 * `facets` is its transpose. With the two exchanged, this gives the facets that share a ridge. */
hw_status find_edges(const struct lists *members, const struct lists *facets, size_t dimension,
                     struct lists *neighbours);

/* For each vertex and ray, its neighbours. Two rays are neighbours when they span a face of the
 * recession cone. */
hw_status polyhedron_edges(const hw_polyhedron *polyhedron, struct lists *neighbours);

/* For each facet of a polytope, the facets with which it shares a ridge. */
hw_status polytope_ridges(const hw_polyhedron *polytope, struct lists *neighbours);

#endif
