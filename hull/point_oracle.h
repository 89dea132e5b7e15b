/* A list of points as an oracle of the dual algorithm. A weighted sum over their hull is least at
 * one of them, so no simplex method is needed. */
#ifndef HULL_POINT_ORACLE_H
#define HULL_POINT_ORACLE_H

#include "lib/geometry/frame.h"
#include "solver/benson/benson.h"

struct point_set {
    const double *points;
    size_t count;
    const struct frame *frame;   /* from frame_fit(), of dimension 1 or more */
    double eps;                  /* a point this near to the hull may be left out */
    size_t most_vertices;        /* of an inner approximation, or 0 */
    const enum regime *regime;   /* NULL lets the run choose */
    bool unmeasured;             /* the volume is not needed */
    bool *taken;                 /* or NULL; set for each point that a cut has used */
    unsigned threads;            /* for the routes through a linear program, as in hw_options */
    struct worker_pool *workers; /* or NULL */
};

/* The whole hull, whatever `eps` and `most_vertices` are, in the frame's working coordinates and
 * with its volume. */
hw_status point_oracle_hull(const struct point_set *set, hw_polyhedron **hull, hw_error *error);

/* The workers for so many points, which are only the calling thread if the points are few. NULL if
 * memory runs out. */
struct worker_pool *point_oracle_workers(size_t count, size_t dimension, unsigned threads);

/* The constraints of a pointed cone with an interior, as in benson.h: points and rays, or with
 * `primal` half-spaces. */
struct row_set {
    const double *rows; /* of `size` numbers, each from -1 to 1 */
    size_t count, size;
    const uint32_t *basis; /* `size` independent rows */
    const double *noise;   /* of each coordinate */
    bool primal;
    const enum regime *regime; /* NULL lets the run choose */
    unsigned threads;
    bool never_dense; /* these two as in benson.h */
    struct double_description *description;
};

/* The same oracle on such rows. The result is that of benson_run(), with the rows' places as
 * labels. */
hw_status point_oracle_cone(const struct row_set *rows, hw_polyhedron **result, hw_error *error);

#endif
