/* What the last cut did to a cone in the simplicial regime.
 *
 * An oracle that keeps data for each generator, such as the points beyond each facet of a hull,
 * moves that data from the removed generators to the new ones. Its inner loop reads their
 * coordinates in place, and asks for exact arithmetic where their error bounds leave a sign open.
 *
 * Every function here needs a cone whose `regime` is REGIME_SIMPLICIAL. They are in simplicial.c.
 */
#ifndef SOLVER_CONE_LAST_CUT_H
#define SOLVER_CONE_LAST_CUT_H

#include "solver/cone/cone.h"

/* The flags of a slot. */
enum {
    GENERATOR_ALIVE = 1,
    GENERATOR_UNCONFIRMED = 2,
    GENERATOR_QUEUED = 4,   /* its slot is in `queue` */
    GENERATOR_POLISHED = 8, /* its coordinates are the exact ones, rounded */
    GENERATOR_NEGATED = 16, /* it is minus the cofactors of its constraints */
    GENERATOR_REMOVED = 32, /* these two last for one cut */
    GENERATOR_KEPT = 64,
};

/* Valid until the next cut, and the list `created` only until cone_next_unconfirmed(). */
struct last_cut {
    const uint32_t *removed, *created;
    size_t removed_count, created_count;
    const double *records; /* use these through the functions below */
    uint8_t *flags;
    size_t stride, size;
    size_t slot_count; /* above every generator */
};

/* Before the first cut, all generators count as created. */
struct last_cut cone_last_cut(const struct cone *cone);

/* The coordinates of any generator of the cone, to no particular scale. */
static inline const double *last_cut_coordinates(const struct last_cut *cut, uint32_t generator)
{
    return cut->records + generator * cut->stride;
}

/* The slack on x that those coordinates give is within this, times |x|_1, of the true one. */
static inline double last_cut_error(const struct last_cut *cut, uint32_t generator)
{
    return last_cut_coordinates(cut, generator)[cut->size];
}

/* Confirms a new generator, so that cone_next_unconfirmed() does not hand it out. */
static inline void last_cut_confirm_if(const struct last_cut *cut, uint32_t generator,
                                       bool confirmed)
{
    cut->flags[generator] &= (uint8_t) ~(confirmed * GENERATOR_UNCONFIRMED);
}

/* The cuts that have removed something. */
size_t cone_cut_count(const struct cone *cone);

/* As last_cut_coordinates(). */
const double *cone_coordinates_of(const struct cone *cone, uint32_t generator);

/* The size - 1 constraints of a generator, and its neighbours: neighbour i shares all but
 * constraint i. They are valid until the next cut. */
const uint32_t *cone_constraints_of(const struct cone *cone, uint32_t generator);
const uint32_t *cone_neighbours_of(const struct cone *cone, uint32_t generator);

/* For an oracle that chooses the generators itself, once it has seen the new ones. */
void cone_forget_created(struct cone *cone);

/* Whether the slack on x, whose coordinates lie in [-1, 1], is negative by more than round-off. */
bool cone_is_beyond(struct cone *cone, uint32_t generator, const double *x);

/* Replaces the coordinates by the exact ones, rounded. */
void cone_polish(struct cone *cone, uint32_t generator);

/* Polishes the generator, and returns its exact slack on x, rounded. */
double cone_exact_slack(struct cone *cone, uint32_t generator, const double *x);

#endif
