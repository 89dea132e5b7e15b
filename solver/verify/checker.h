/* Comparing a claim with a proved result. Nothing here uses the floating-point engine. */
#ifndef SOLVER_VERIFY_CHECKER_H
#define SOLVER_VERIFY_CHECKER_H

#include "lib/base/monitor.h"
#include "lib/base/status.h"
#include "lib/geometry/polyhedron.h"

struct checker {
    const hw_polyhedron *truth, *claim;
    size_t n;
    double *unit, *noise; /* for each axis: the span of the set, and what counts as round-off */
    double share;         /* the second as a share of the first, for directions */
    uint32_t *claimed;    /* for each true generator, the claim's that stands for it, or NO_INDEX */
    void (*report)(void *context, const char *fault);
    void *context;
    size_t faults;
    char name[256]; /* of the last generator that was named */
    struct arena arena;
};

/* The checks are loops over one polyhedron within loops over the other. The outer ones go on while
 * this holds: no fault has been found, and no stop was asked for. */
static inline bool checker_goes_on(const struct checker *checker)
{
    return !checker->faults && monitor_check() == HW_OK;
}

/* Sets the tolerances, as a `share` of each axis. In generators.c, like the next five. */
hw_status checker_start(struct checker *checker, double share);
void checker_fault(struct checker *checker, const char *format, ...) PRINTF_LIKE(2, 3);
/* Such as "vertex 3 (1, 0.5)". */
const char *name_generator(struct checker *checker, const hw_polyhedron *polyhedron, size_t index);

/* How far a generator is beyond a row (a, b), as a multiple of round-off. */
double excess_over(const struct checker *checker, const double *row,
                   const hw_polyhedron *polyhedron, size_t index);
/* Whether a generator or a line lies outside another polyhedron, by more than round-off. */
bool lies_outside(const struct checker *checker, const hw_polyhedron *polyhedron, size_t index,
                  const hw_polyhedron *other);

/* Each of the claim's generators must be a true one, and each true one must be there. */
hw_status check_generators(struct checker *checker);

/* The claim's facets, incidence and adjacency must be those of `exact`, whose generators `claimed`
 * maps to the claim's. With a NULL map, they must be those of the claim's own generators. In
 * facets.c. */
hw_status check_facets(struct checker *checker, const hw_polyhedron *exact,
                       const uint32_t *claimed);

/* The volume, surface area, centroid and boundary must be right, as far as the claim states them.
 * In measures.c. */
hw_status check_measures(struct checker *checker);

/* The claim must be on one side of the truth, and within its bound. In bound.c. */
hw_status check_bound(struct checker *checker);

/* Checks that a polytope's facets are those of its vertices, to a `share` of each axis. */
hw_status verify_incidence(const hw_polyhedron *polytope, double share, hw_error *error);

#endif
