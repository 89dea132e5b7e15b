/* Algorithm 7.1: the sign of g = v.f(u) on a face with outer normal v. */
#ifndef TRAJECTORY_FLOW_PARTITION_H
#define TRAJECTORY_FLOW_PARTITION_H

#include "trajectory/curve/field.h"

struct partition {
    const struct field *field;
    /* The face. A row of `corners` is a point in d working coordinates and then its state. */
    size_t k, d, corner_count;
    const double *corners;
    const double *form;     /* g = form.f */
    double threshold;       /* below which |g| is noise */
    const unsigned *powers; /* for a simplex: the weight of a point is a product of these powers of
                               its barycentric coordinates; or NULL */
    bool finely;            /* whether this face is a whole patch */

    /* What partition_face() finds. */
    bool outward, inward;
    double outward_share;
    struct numbers zeros;   /* k states for each cell of the zero set */
    struct numbers leaving; /* k + 1 states for each cell where g is positive, if k is 1 or 2 */
    double *best;           /* the caller's room for the state where g is greatest */
    double best_value;

    struct numbers scratch;
};

hw_status partition_face(struct partition *partition);
void partition_free(struct partition *partition);

#endif
