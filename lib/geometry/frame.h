/* Working coordinates. A frame shifts and scales each axis, and keeps only as many coordinates as
 * the set has dimensions:
 *
 *     z = chart (y - origin),    y = origin + embed z,
 *
 * where y is in the user's units and lies in the affine hull of the set. */
#ifndef LIB_GEOMETRY_FRAME_H
#define LIB_GEOMETRY_FRAME_H

#include "lib/base/worker_pool.h"
#include "lib/geometry/polyhedron.h"

struct frame {
    size_t ambient, dimension;
    size_t
        dropped; /* coordinates that frame_truncate() left out; `axis` has entries for them too */
    double *origin;
    double *chart;   /* dimension x ambient; only the columns in `axis` are not zero */
    double *embed;   /* ambient x dimension */
    size_t *axis;    /* the user's axes that are kept, ascending */
    double *noise;   /* of each working coordinate */
    size_t *simplex; /* frame_fit: dimension + 1 of the points, which span a large simplex */
    struct worker_pool *workers; /* that share the mapping of a large polyhedron, or NULL */
    struct arena arena;
};

/* The bounding box of some points, and the noise of each axis in the user's units. */
struct extent {
    double *low, *high, *noise;
};

hw_status extent_measure(const double *points, size_t count, size_t ambient, struct arena *arena,
                         struct extent *extent);

/* The frame of the affine hull of the points, in which they lie in [-1, 1]. Each working coordinate
 * is one of the user's axes, shifted, and scaled by a power of two. */
hw_status frame_fit(const double *points, size_t count, size_t ambient, const struct extent *extent,
                    struct frame *frame);

/* Makes the rows of `basis`, which are in working coordinates, the new unit vectors. */
hw_status frame_rebase(struct frame *frame, const double *basis, hw_error *error);

/* The frame of the first `dimension` working coordinates. It shares memory with the whole frame,
 * and has some of its own. */
hw_status frame_truncate(const struct frame *frame, size_t dimension, struct frame *truncated);

void frame_free(struct frame *frame);

void frame_point_to_work(const struct frame *frame, const double *y, double *z);
void frame_vector_to_work(const struct frame *frame, const double *y, double *z);
void frame_point_to_user(const struct frame *frame, const double *z, double *y);
void frame_vector_to_user(const struct frame *frame, const double *z, double *y);

/* The linear form a with a.y = form.z, up to a constant. */
void frame_form_to_user(const struct frame *frame, const double *form, double *a);

/* The reverse, for a form that is constant along the coordinates that were dropped. */
void frame_form_to_work(const struct frame *frame, const double *a, double *form);

/* Fills `tangent` with `dimension` orthonormal rows that span the directions of the affine hull.
 * Returns the volume, in the user's units, of the unit cube of the working coordinates. */
double frame_tangent_space(const struct frame *frame, double *tangent);

/* The unit normal within the affine hull that belongs to a linear form in working coordinates.
 * Returns the length of the form there. */
double frame_normal_to_user(const struct frame *frame, const double *tangent, const double *form,
                            double *normal);

/* Writes ambient - dimension rows (a, b) with a of unit length: a.y = b is the affine hull. */
void frame_equations(const struct frame *frame, double *equations);

/* Takes a polyhedron from working coordinates to the user's. If `points` is not NULL, vertex i
 * becomes its row indices[i], which spares it the round trip. */
hw_status frame_polyhedron_to_user(const struct frame *frame, const double *points,
                                   hw_polyhedron *polyhedron);

#endif
