/* Convex hulls of points, by each of their routes. */
#ifndef HULL_HULL_H
#define HULL_HULL_H

#include "hull/point_oracle.h"

/* Up to this dimension the facets are few, and the quickest way to the vertices. */
enum { MOST_AXES_BY_FACETS = 3 };

/* hw_hull(). Tests can fix the regime; NULL lets the run choose. */
hw_status hull_compute(const double *points, size_t count, size_t dimension,
                       const hw_options *options, const enum regime *regime, hw_polyhedron **hull,
                       hw_error *error);

/* Refuses points that are too many, too large or not finite. */
hw_status check_points(const double *points, size_t count, size_t dimension, hw_error *error);

/* The hull of points whose axes have the given noise, or that of points that were typed if it is
 * NULL. A stop gives no result. */
hw_status hull_of_noisy_points(const double *points, size_t count, size_t dimension,
                               const double *noise, hw_polyhedron **hull, hw_error *error);

/* Finds the vertices through the lifted MOLP. The result is in working coordinates, and the caller
 * frees it even on failure. In lifted.c. */
hw_status hull_via_molp(const struct point_set *set, hw_algorithm algorithm, hw_polyhedron **hull,
                        hw_error *error);

/* A point in the frame's working coordinates. */
static inline void working_point(const struct point_set *set, size_t index, double *z)
{
    const struct frame *frame = set->frame;
    const double *y = set->points + index * frame->ambient;
    for (size_t k = 0; k < frame->dimension; k++) {
        const size_t j = frame->axis[k];
        z[k] = (y[j] - frame->origin[j]) * frame->chart[k * frame->ambient + j];
    }
}

/* That of some of the points, which are listed in ascending order, in the user's units. */
hw_status hull_of_subset(const struct point_set *set, const struct indices *subset,
                         hw_polyhedron **hull, hw_error *error);

/* An inner approximation, to set->eps and set->most_vertices, in the user's units. In inner.c. */
hw_status hull_from_inside(const struct point_set *set, hw_polyhedron **hull, hw_error *error);
/* The same in the plane, with room for four vertices or more. In chords.c. */
hw_status hull_by_chords(const struct point_set *set, hw_polyhedron **hull, hw_error *error);

/* An outer approximation, to set->eps, in the user's units. In outer.c. */
hw_status hull_from_outside(const struct point_set *set, hw_polyhedron **hull, hw_error *error);

/* The option `vertices_only`, for points that were checked. `taken` is as for partial_hull(), or
 * NULL. In vertices.c, like the next two. */
hw_status hull_vertices(const hw_table *table, const hw_options *options, bool *taken,
                        hw_polyhedron **hull);
/* Refuses the options that cannot go with that one. */
hw_status check_vertices_only(const hw_options *options, hw_error *error);
/* Leaves a hull only its vertices and its equations. */
void forget_facets(hw_polyhedron *hull);

/* What a stopped run has to show: the points that are `taken`, which may be NULL, to which this
 * adds the extreme ones of each axis, and the box around all. In partial.c. */
hw_status partial_hull(const double *points, size_t count, size_t dimension, bool *taken,
                       hw_polyhedron **partial);

/* The program whose feasible set is the simplex of weights of the points, with the weighted sum of
 * each of their coordinates as an objective (Lemma 4.1 of the paper). In lifted.c. */
hw_status mixture_program(const double *points, size_t count, size_t dimension,
                          hw_program **program, hw_error *error);

#endif
