/* The point of a polyhedron that is nearest to a given one, in the Euclidean norm. */
#ifndef HULL_QUERY_PROJECTION_H
#define HULL_QUERY_PROJECTION_H

#include "hull/query/support.h"
#include "lib/base/nnls.h"
#include "lib/geometry/box_tree.h"
#include "lib/geometry/nearest.h"

/* What one thread needs. */
struct projector {
    size_t n;
    struct nnls nnls;
    struct corral corral;
    double *column, *direction, *offset;
    double *slots; /* generators (t, y) or rows, one more than `nnls` holds */
    bool *used;    /* for each slot */
};

/* For a polyhedron of up to `count` rows or generators. */
hw_status projector_create(size_t n, size_t count, struct arena *arena,
                           struct projector *projector);

/* Inequalities (b, a) with a of unit length. An equation is two. It starts as {0}. */
struct half_spaces {
    struct numbers rows;
    struct box_tree tree;
};

hw_status half_spaces_create(const struct typed_rows *list, struct half_spaces *set);
void half_spaces_free(struct half_spaces *set);
/* The most by which a point violates a row, if that is above `least`; or else `least`. */
double half_spaces_excess(const struct half_spaces *set, const double *point, double least,
                          const struct projector *projector);
/* The set is not empty. Returns the distance, or NaN if round-off has defeated the search. */
double half_spaces_project(const struct half_spaces *set, const double *point,
                           struct projector *projector, double *nearest);

/* Points, and unit rays. A line is two. It starts as {0}. */
struct points_and_rays {
    struct numbers points, rays;
    struct box_tree point_tree, ray_tree;
};

hw_status points_and_rays_create(const struct typed_rows *list, struct points_and_rays *set);
void points_and_rays_free(struct points_and_rays *set);
/* There is a point among them. */
hw_status points_and_rays_project(const struct points_and_rays *set, const double *point,
                                  struct projector *projector, double *nearest);

/* The same for the image of a program, of which `start` is a point. It is `inside` if it misses on
 * each axis by no more than `share` of the points that were found. */
hw_status image_project(struct scalar *scalar, const double *start, const double *point,
                        double share, struct projector *projector, double *nearest, bool *inside);
/* Whether the image, which is not empty, has this unit ray, to within that share. */
hw_status image_has_ray(struct scalar *scalar, const double *ray, double share,
                        struct projector *projector, bool *holds);

#endif
