/* Valid constraints that are known before the loop starts. One that cuts a generator off saves a
 * scalar problem. */
#ifndef SOLVER_MOLP_KNOWN_CUTS_H
#define SOLVER_MOLP_KNOWN_CUTS_H

#include "solver/benson/benson.h"
#include "solver/kernels/kernels.h"
#include "solver/molp/box_forest.h"

struct known_cuts {
    size_t size; /* of a constraint */
    const struct kernels *kernels;
    struct numbers constraints;
    struct indices labels;
    struct numbers blocks; /* the same constraints, laid out for the kernels */
    struct box_forest forest;
};

void known_cuts_clear(struct known_cuts *known);
void known_cuts_free(struct known_cuts *known);
hw_status known_cuts_add(struct known_cuts *known, const double *constraint, uint32_t label);

/* The least slack of a generator on the first `count` constraints, or 0 if none is negative. The
 * search may end early, at a slack below `enough`. */
double known_cuts_least_slack(const struct known_cuts *known, const double *generator, size_t count,
                              double enough, size_t *index);

/* Finds the constraint that a generator violates most, among the first `count`. Returns false if it
 * violates none by more than round-off. */
bool known_cuts_find(const struct known_cuts *known, const struct cone *cone,
                     const double *generator, size_t count, size_t *index);
void known_cuts_take(const struct known_cuts *known, size_t index, struct cut *cut);

#endif
