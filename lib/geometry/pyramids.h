/* The faces of a polytope, each divided into pyramids over smaller faces. Volumes in floating point
 * and in rationals, and triangulations, all follow this one division. */
#ifndef LIB_GEOMETRY_PYRAMIDS_H
#define LIB_GEOMETRY_PYRAMIDS_H

#include "lib/geometry/polyhedron.h"

/* The union of the pyramids from the vertex `apex` over the faces bases[first], ..., bases[first +
 * count - 1], which come earlier and have one dimension less. Only a vertex has none. */
struct face {
    uint32_t apex, dimension, first, count;
};

/* Starts as {.polytope = ...}. */
struct pyramids {
    const hw_polyhedron *polytope;
    struct face *faces;
    size_t count, capacity;
    struct indices bases;
    struct face_search *search;
};

/* Adds a facet, and those of its faces that it needs and that are not there yet. `face` is its
 * number, or NO_INDEX if the incidence leaves it too few vertices to have a volume. */
hw_status pyramids_add_facet(struct pyramids *pyramids, size_t facet, uint32_t *face);

/* The apex that suits the polytope itself. */
hw_status pyramids_apex(struct pyramids *pyramids, uint32_t *apex);

/* Releases the memory that serves only for adding facets. */
void pyramids_close(struct pyramids *pyramids);
void pyramids_free(struct pyramids *pyramids);

#endif
