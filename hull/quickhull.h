/* The oracle for a list of points, in the simplicial regime. */
#ifndef HULL_QUICKHULL_H
#define HULL_QUICKHULL_H

#include "hull/outside.h"
#include "solver/benson/benson.h"
#include "solver/kernels/kernels.h"

/* Starts as {0}, but for the first three fields. */
struct quickhull {
    const struct point_source *source;
    const struct kernels *kernels;
    bool *taken; /* or NULL; set for each point that a cut has used */
    struct outside outside;
    struct indices unassigned, owners;
    struct indices counts;  /* for each stretch of the unassigned points, those of each owner */
    struct numbers blocks;  /* the new facets, laid out for the kernels */
    struct numbers scratch; /* a point for each worker */
    size_t chosen;          /* the place of the last cut's point in its outside set */
    size_t work;            /* that is left until the next poll */
};

/* Frees what it holds, and leaves it as it started. */
void quickhull_clear(struct quickhull *quickhull);

/* Gives the points below `count` to the facets of a first cone. */
hw_status quickhull_begin(struct quickhull *quickhull, struct cone *cone, size_t count);

/* The functions of `struct oracle`. Their context is the struct above. */
hw_status quickhull_separate(void *context, struct cone *cone, uint32_t facet, struct cut *cut);
hw_status quickhull_after_cut(void *context, struct cone *cone);

/* Whether the cone is ready to be cut in zones; and that cutting, which leaves a rest to the
 * caller. In quickhull_zones.c. */
bool quickhull_wants_zones(const struct quickhull *quickhull, struct cone *cone);
hw_status quickhull_cut_in_zones(struct quickhull *quickhull, struct cone *cone);

#endif
