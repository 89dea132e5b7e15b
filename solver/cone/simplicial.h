/* The simplicial regime, for cones in nearly general position: many constraints, with few of
 * them on each generator. This header is private to solver/cone.
 *
 * A generator whose slack on a new constraint is exactly zero is kept, as if the constraint were
 * moved by an infinitesimal amount. So each generator lies on size - 1 constraints and has as
 * many neighbours: neighbour i shares all its constraints but constraint i. */
#ifndef SOLVER_CONE_SIMPLICIAL_H
#define SOLVER_CONE_SIMPLICIAL_H

#include "solver/cone/cofactor.h"
#include "solver/cone/last_cut.h"

struct ridge {
    uint64_t key;
    uint32_t generator, position;
};

/* What a cone that is one zone of another may use; see zones.h. */
struct zone_limits {
    bool (*holds)(const void *context, const double *constraint); /* NULL for a whole cone */
    const void *context;
    uint32_t first_constraint; /* that the zone adds itself */
    struct indices deferred;   /* generators whose cut would have left the zone */
};

struct simplicial {
    struct cone base;
    struct cofactors cofactors;
    /* For each slot: the coordinates, their error bound, the constraints and the neighbours. */
    double *records;
    uint8_t *flags;
    size_t slot_count, slot_capacity;
    struct indices vacant, queue, kept;
    size_t queue_start, handed_out;
    struct indices removed, created; /* by the last cut */
    struct indices horizon;          /* pairs: a removed generator, and a side of it that is kept */
    struct ridge *ridges;
    size_t ridge_capacity;
    size_t cuts, ties, removals; /* how degenerate the cuts have been */
    struct zone_limits zone;
};

extern const struct cone_methods simplicial_methods;

/* Calls a function with `size` as its last argument. In few dimensions that is a constant, so an
 * inlined function has no loops over coordinates. */
#define FOR_SIZE(size, function, ...)                                                              \
    ((size) == 4   ? function(__VA_ARGS__, 4)                                                      \
     : (size) == 5 ? function(__VA_ARGS__, 5)                                                      \
                   : function(__VA_ARGS__, size))

static inline double *record_of(const struct simplicial *cone, uint32_t generator, size_t size)
{
    return cone->records + 2 * size * generator;
}

static inline uint32_t *record_constraints(const struct simplicial *cone, uint32_t generator,
                                           size_t size)
{
    return (uint32_t *)(record_of(cone, generator, size) + size + 1);
}

static inline uint32_t *record_neighbours(const struct simplicial *cone, uint32_t generator,
                                          size_t size)
{
    return record_constraints(cone, generator, size) + size - 1;
}

static inline double *simplicial_coordinates(const struct simplicial *cone, uint32_t generator)
{
    return record_of(cone, generator, cone->base.size);
}

/* The computed slack on x is within this, times |x|_1, of the true one. */
static inline double simplicial_error(const struct simplicial *cone, uint32_t generator)
{
    return simplicial_coordinates(cone, generator)[cone->base.size];
}

static inline uint32_t *simplicial_constraints(const struct simplicial *cone, uint32_t generator)
{
    return record_constraints(cone, generator, cone->base.size);
}

static inline uint32_t *simplicial_neighbours(const struct simplicial *cone, uint32_t generator)
{
    return record_neighbours(cone, generator, cone->base.size);
}

/* Makes room for this many slots in all. */
hw_status simplicial_reserve(struct simplicial *cone, size_t slots);

/* Frees what a cone needs only for cutting. */
void simplicial_free_scratch(struct simplicial *cone);

/* Makes neighbours of the generators that the last cut has created. In ridges.c. */
hw_status simplicial_link_created(struct simplicial *cone);

/* Makes the coordinates as accurate as doubles can be. */
void simplicial_polish(struct simplicial *cone, uint32_t generator);

/* The method `describe`, in describe.c. */
hw_status simplicial_describe(struct cone *base, struct double_description *result,
                              bool **suspects);

#endif
