/* Whether a vector is a nonnegative combination of others. In homogeneous coordinates that tells
 * whether a point lies in the hull of generators, and by Farkas's lemma whether an inequality
 * follows from others. Nothing is enumerated, so the dimension may be high. */
#ifndef SOLVER_MEMBERSHIP_CONIC_HULL_H
#define SOLVER_MEMBERSHIP_CONIC_HULL_H

#include "lib/base/nnls.h"
#include "lib/base/typed.h"
#include "lib/geometry/box_tree.h"

enum accuracy {
    TO_AXIS_NOISE,  /* each axis has its noise, as for the points of a hull */
    TO_ENTRY_NOISE, /* each entry may be off by its own round-off */
    IN_RATIONALS,
};

/* Start from {.width, .accuracy}, add the rows, and prepare it. */
struct conic_hull {
    size_t width;
    enum accuracy accuracy;
    const double
        *noise; /* TO_AXIS_NOISE: that of any unit row, then of each axis of a point (1, z) */

    size_t count, capacity;
    struct typed *entries; /* their texts are borrowed */
    int *exponents;        /* each column is scaled by this power of two; may be set beforehand */
    double *rows;          /* so scaled, and then of unit length or zero */
    double *inward;        /* a unit vector, along which each row has at least the height `lean` */
    double lean;           /* 0 if there is no such vector, as when the cone holds a line */
    struct box_tree tree;  /* the rows that span the cone: at first all */
    struct arena arena;
};

/* `sign` is 1 or -1. */
hw_status conic_hull_add(struct conic_hull *hull, const struct typed *row, int sign);
/* Adds the row (1, 0, ..., 0), which is the inequality 1 >= 0, or the origin. */
hw_status conic_hull_add_unit(struct conic_hull *hull);
hw_status conic_hull_prepare(struct conic_hull *hull);
/* From now on only these rows span the cone. */
hw_status conic_hull_select(struct conic_hull *hull, const uint32_t *rows, size_t count);
void conic_hull_free(struct conic_hull *hull);

static inline const struct typed *conic_hull_row(const struct conic_hull *hull, size_t row)
{
    return hull->entries + row * hull->width;
}

/* What one thread needs for its tests. It starts as {0}. For a member, `nnls` has the labels of
 * independent rows that give it, and in floating point their weights, or else 1 for each. */
struct membership {
    struct nnls nnls;
    double *target, *direction, *scratch;
    size_t *pivots;
    struct arena arena;
};

void membership_free(struct membership *test);

hw_status conic_hull_holds(const struct conic_hull *hull, const struct typed *target,
                           struct omitted omitted, struct membership *test, bool *holds);

/* The same in rationals, from the rows that `test` has. In exact_nnls.c. */
hw_status conic_hull_holds_exactly(const struct conic_hull *hull, const struct typed *target,
                                   struct omitted omitted, struct membership *test, bool *holds);

/* A bound on the error of the scalar product of two scaled rows, or of one with a unit vector. */
double conic_hull_round_off(const struct conic_hull *hull);

#endif
