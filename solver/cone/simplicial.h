/* The simplicial regime, for cones in nearly general position: many constraints, with few of
 * them on each generator. This header is private to solver/cone.
 *
 * A generator whose slack on a new constraint is exactly zero is kept, as if the constraint were
 * moved by an infinitesimal amount. So each generator lies on size - 1 constraints and has as
 * many neighbours: neighbour i shares all its constraints but constraint i. */
#ifndef SOLVER_CONE_SIMPLICIAL_H
#define SOLVER_CONE_SIMPLICIAL_H

#include "solver/cone/cofactor.h"
#include "solver/cone/cone.h"

enum {
    GENERATOR_ALIVE = 1,
    GENERATOR_UNCONFIRMED = 2,
    GENERATOR_QUEUED = 4,   /* its slot is in `queue` */
    GENERATOR_POLISHED = 8, /* its coordinates are the exact ones, rounded */
    GENERATOR_NEGATED = 16, /* it is minus the cofactors of its constraints */
    GENERATOR_REMOVED = 32, /* these two last for one cut */
    GENERATOR_KEPT = 64,
};

struct ridge {
    uint64_t key;
    uint32_t generator, position;
};

struct simplicial {
    struct cone base;
    struct cofactors cofactors;
    /* For each slot: the coordinates, their error bound, the constraints and the neighbours. */
    double *records;
    size_t stride, slot_count, record_capacity;
    uint8_t *flags;
    size_t flag_capacity;
    struct indices vacant, queue, kept;
    size_t queue_start;
    struct indices removed, created; /* by the last cut */
    struct ridge *ridges;
    size_t ridge_capacity;
    size_t ties, removals; /* how degenerate the cuts have been */
};

extern const struct cone_methods simplicial_methods;

static inline double *simplicial_coordinates(const struct simplicial *cone, uint32_t generator)
{
    return cone->records + generator * cone->stride;
}

/* The computed slack on x is within this, times |x|_1, of the true one. */
static inline double simplicial_error(const struct simplicial *cone, uint32_t generator)
{
    return simplicial_coordinates(cone, generator)[cone->base.size];
}

static inline uint32_t *simplicial_constraints(const struct simplicial *cone, uint32_t generator)
{
    return (uint32_t *)(simplicial_coordinates(cone, generator) + cone->base.size + 1);
}

static inline uint32_t *simplicial_neighbours(const struct simplicial *cone, uint32_t generator)
{
    return simplicial_constraints(cone, generator) + cone->base.size - 1;
}

/* Makes the coordinates as accurate as doubles can be. */
void simplicial_polish(struct simplicial *cone, uint32_t generator);

/* The method `describe`, in describe.c. */
hw_status simplicial_describe(struct cone *base, struct double_description *result,
                              bool **suspects);

#endif
