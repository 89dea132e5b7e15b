/* The linear program as an oracle of Benson's algorithm. */
#ifndef SOLVER_LP_ORACLE_H
#define SOLVER_LP_ORACLE_H

#include "solver/benson.h"
#include "solver/lp/scalar.h"

struct lp_oracle {
    struct scalar *scalar;
    const struct frame *frame;
    double eps;
    /* A point inside a projection, in working coordinates. NULL for an upper image, which gains the
     * rays along the working axes. */
    const double *centre;
    double radius;     /* of a projection about that point, in the user's units, or more */
    double *direction; /* along which the primal algorithm shoots; positive for an upper image */
    double *tie_break; /* generic weights, in the user's units; positive for an upper image */
    double error;      /* the largest that was let pass, in the sense of eps */
    bool aimed;        /* whether the scalar problem has `direction` */

    /* The vertices found, by label: in the user's units, in working coordinates, and as bases. */
    struct numbers points, work;
    uint8_t *bases;
    size_t basis_capacity;

    double *generator, *weights, *y, *z; /* scratch */
    struct arena arena;
};

/* Call lp_oracle_free() whether or not this succeeds. */
hw_status lp_oracle_create(struct scalar *scalar, const struct frame *frame, double eps,
                           struct lp_oracle *oracle);
void lp_oracle_free(struct lp_oracle *oracle);

/* Takes a point of the image, in the user's units, with the current basis as a start for points
 * near it. Writes its constraint of the dual algorithm. */
hw_status lp_oracle_add_point(struct lp_oracle *oracle, const double *y, double *constraint,
                              uint32_t *label);

/* Runs Benson's algorithm from the first cone, and returns the result in working coordinates. */
hw_status lp_oracle_run(struct lp_oracle *oracle, const double *constraints, const uint32_t *labels,
                        bool primal, const enum regime *regime, hw_polyhedron **result);

#endif
