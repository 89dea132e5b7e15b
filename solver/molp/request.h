/* What one call of hw_solve() or hw_project() asks for. Every stage reads it. */
#ifndef SOLVER_MOLP_REQUEST_H
#define SOLVER_MOLP_REQUEST_H

#include "solver/molp/image.h"

/* With up to so many, a polytope has at most quadratically more facets than vertices. */
enum { FEW_OBJECTIVES = 4 };

struct image_request {
    const hw_program *program;
    enum image_kind kind;
    const enum regime *regime;         /* or NULL, to let the run choose */
    const struct image_budget *budget; /* or NULL */
    hw_error *error;
    struct monitor monitor;
    /* request_prepare() sets the rest. */
    hw_options options;
    bool primal;
    bool decomposed;   /* whether the primal algorithm works by weighted sums */
    double *direction; /* along which eps is measured, or NULL if it is a distance */
    struct worker_pool *workers;
    struct arena arena;
};

/* Checks the options against the program. Call request_free() whether or not this succeeds. */
hw_status request_prepare(struct image_request *request, const hw_options *options);
void request_free(struct image_request *request);

/* Records in a result which problem it answers. */
hw_status request_label(const struct image_request *request, hw_polyhedron *result);

#endif
