/* Solves the primal algorithm's linear program by weighted sums alone. */
#ifndef SOLVER_MOLP_DECOMPOSITION_H
#define SOLVER_MOLP_DECOMPOSITION_H

#include "solver/molp/geometry.h"
#include "solver/molp/master_lp.h"

struct decomposition {
    const struct geometry *geometry;
    struct master_lp master;
    struct indices incident;     /* scratch */
    double *generator, *weights; /* scratch */
};

/* Call decomposition_free() whether or not this succeeds. */
hw_status decomposition_create(const struct geometry *geometry, struct decomposition *method);
void decomposition_free(struct decomposition *method);

/* The way from a vertex v of the cone along c to the image. */
struct boundary_search {
    uint32_t generator;
    const struct cone *cone;
    const double *vertex; /* as the cone has it */
    const double *v, *c;
    double tolerated; /* a step that is short enough to confirm v */
    /* The results. v + t c is in the image, and t is 0 if v is, to round-off. If t is more than
     * what is tolerated, `cut` has a supporting half-space (b, w) that cuts v off. */
    double t, *cut;
};

hw_status decomposition_search(struct decomposition *method, struct boundary_search *search);

#endif
