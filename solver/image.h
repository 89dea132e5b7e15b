/* The two sets that a program describes: its upper image, and the projection of its feasible set.
 */
#ifndef SOLVER_IMAGE_H
#define SOLVER_IMAGE_H

#include "solver/lp/oracle.h"

enum image_kind { UPPER_IMAGE, PROJECTION };

/* hw_solve() and hw_project(). Tests can fix the regime; NULL lets the run choose. */
hw_status image_compute(const hw_program *program, enum image_kind kind, const hw_options *options,
                        const enum regime *regime, hw_polyhedron **result, hw_error *error);

struct image_task {
    struct scalar scalar;
    double eps;
    bool primal;
    const enum regime *regime;
    hw_error *error;
    struct arena arena;
    struct frame frame;
    struct lp_oracle oracle;
    hw_polyhedron *result; /* in working coordinates */
};

/* The feasible set is not empty. Each sets the frame, the oracle and the result. */
hw_status find_upper_image(struct image_task *task);
hw_status find_projection(struct image_task *task);

/* Finds a vertex y of the image where objective k is least (sign 1) or greatest (sign -1). Ties go
 * to the least generic positive sum of the objectives, times `tie_sign`. */
hw_status image_extreme(struct image_task *task, size_t k, double sign, double tie_sign, double *y);

#endif
