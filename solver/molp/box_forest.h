/* Minimises a linear form over a growing list of vectors in few dimensions, without looking at
 * most of them. */
#ifndef SOLVER_MOLP_BOX_FOREST_H
#define SOLVER_MOLP_BOX_FOREST_H

#include "lib/base/memory.h"

/* Starts as {0}. The vectors are the caller's, and are rows of `size` numbers. */
struct box_forest {
    struct indices order; /* of the vectors that it covers, which are the first ones */
    struct numbers boxes; /* for each node, the lower and then the upper corner */
};

void box_forest_free(struct box_forest *forest);

/* Covers all of `count` vectors but a few at the end. */
hw_status box_forest_grow(struct box_forest *forest, const double *vectors, size_t count,
                          size_t size);

/* The least product of a form with a vector that is covered, or 0 if none is negative. The search
 * may end early, at a product below `enough`. */
double box_forest_least(const struct box_forest *forest, const double *vectors, size_t size,
                        const double *form, double enough, size_t *index);

#endif
