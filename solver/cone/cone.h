/* The vertex enumeration within Benson's algorithm, by the double description method.
 *
 * A pointed cone {g : h.g >= 0 for each constraint h} is kept by both its constraints and its
 * generators, which are its extreme rays. The number h.g is the slack of g on h. A cut adds one
 * constraint and updates the generators. Each generator is known by the index of its slot, which
 * may be used again once it is cut off.
 *
 * A regime is one of four implementations, whose structs are private to this folder. "Noise" is
 * how far a coordinate may be from the value that it stands for; see lib/base/tolerance.h. */
#ifndef SOLVER_CONE_CONE_H
#define SOLVER_CONE_CONE_H

#include "lib/base/dense.h"
#include "lib/base/lists.h"
#include "lib/base/worker_pool.h"

enum regime {
    /* Few constraints on each generator. Signs are exact and ties are broken, so the cone is always
     * consistent; generators that coincide are merged at the end. */
    REGIME_SIMPLICIAL,
    /* Many constraints on each generator. Incidence is held as bit sets, and a slack within the
     * noise counts as zero. */
    REGIME_DENSE,
    /* cddlib converts all constraints anew, whenever the generators have all been asked about. */
    REGIME_CDDLIB,
    /* A polygon, whose points come in their order around it. */
    REGIME_PLANAR,
};

/* The simplicial cone that a run starts from: `size` independent constraints of `size` coordinates
 * each. */
struct first_cone {
    size_t size;
    const double *constraints;
    const uint32_t *labels; /* what the caller calls each constraint */
    const double *noise;    /* of each coordinate of a constraint of size 1 */
    size_t expected;        /* constraints, for which room is made at once; or 0 */
    bool keeps_error_bounds;
    struct monitor *monitor;     /* or NULL */
    struct worker_pool *workers; /* or NULL */
    hw_error *error;             /* where a failure of the cone is described, or NULL */
};

/* A finished cone, with nothing redundant. */
struct double_description {
    size_t size;
    struct numbers generators, constraints;
    struct indices labels;
    struct lists incidence; /* for each generator, its constraints */
    /* If all constraints are points (1, z): the volume of their hull, where it is known. Else NaN.
     */
    double volume;
    struct worker_pool *workers; /* that assemble() may use, or NULL */
    bool is_irredundant;         /* as the regime gives it, so that it needs no pruning */
};

struct cone {
    const struct cone_methods *methods;
    enum regime regime;
    size_t size;
    size_t generator_count; /* after the last cut; cddlib leaves it at 0 */
    struct numbers constraints;
    struct indices labels;
    double *noise;
    double *centre;    /* the mean of the first constraints, on which every slack is positive */
    double thin_share; /* at most this share of the slack on the centre counts as noise */
    bool unsuited;     /* the other regime would be faster, or this result is unsound */
    bool is_abandoned; /* set by an oracle, to end a run of a fixed regime without a result */
    bool grows_evenly; /* set by an oracle that wants the oldest generators first */
    bool keeps_near;   /* set by one that wants the newest sooner, as they cost it less */
    bool is_spent;     /* cone_describe() has taken it apart */
    /* The oracle may give each generator an error bound: a bound on a sublinear function of it,
     * such as how far it is from being valid. A new generator is a positive combination of two old
     * ones, so it inherits the same combination of their bounds. They are stored for each slot, as
     * multiples of the generator's slack on the centre, which frees them of its scale. */
    bool keeps_error_bounds;
    struct numbers error_bounds;
    struct monitor *monitor;
    struct worker_pool *workers;
    hw_error *error;
    uint64_t hash_seed; /* selects the hash function for ridges; it changes after a collision */
    struct arena arena;
};

/* What each regime provides. Callers use the functions below instead. */
struct cone_methods {
    size_t bytes; /* of the regime's struct, which starts with a `struct cone` */
    hw_status (*start)(struct cone *cone);
    hw_status (*next_unconfirmed)(struct cone *cone, uint32_t *generator);
    hw_status (*return_to)(struct cone *cone, uint32_t generator, bool *alive);
    void (*generator)(struct cone *cone, uint32_t generator, double *coordinates);
    /* Finds the first generator in this slot or a later one, and copies its stored coordinates. */
    bool (*visit)(const struct cone *cone, uint32_t *generator, double *coordinates);
    /* Lists the constraints that it is known to lie on, and returns their number. */
    size_t (*incident)(const struct cone *cone, uint32_t generator, uint32_t *constraints);
    /* The constraint is the last one. It is withdrawn if it removes nothing. */
    hw_status (*cut)(struct cone *cone, uint32_t generator, bool *removed);
    /* The planar regime has this in place of the last four: it makes a cut by each constraint that
     * removes something, and counts those. */
    hw_status (*cut_in_turn)(struct cone *cone, const double *constraints, const uint32_t *labels,
                             size_t count, size_t *made);
    /* Sets generators, incidence and volume, and flags the generators that may be redundant. */
    hw_status (*describe)(struct cone *cone, struct double_description *result, bool **suspects);
    void (*free)(struct cone *cone);
};

/* Call cone_free() whether or not this succeeds. */
hw_status cone_create(enum regime regime, const struct first_cone *first, struct cone **cone);
void cone_free(struct cone *cone);

/* Hands out each generator once, and then NO_INDEX. One that is never cut off is confirmed. */
static inline hw_status cone_next_unconfirmed(struct cone *cone, uint32_t *generator)
{
    return cone->methods->next_unconfirmed(cone, generator);
}

/* Comes back to a generator that was handed out before the last cuts, and tells whether it has
 * survived them. Between two cuts, call this or the function above. For the simplicial and the
 * dense regime. */
static inline hw_status cone_return_to(struct cone *cone, uint32_t generator, bool *alive)
{
    return cone->methods->return_to(cone, generator, alive);
}

/* The coordinates, scaled so that the largest is near 1. */
static inline void cone_generator(struct cone *cone, uint32_t generator, double *coordinates)
{
    cone->methods->generator(cone, generator, coordinates);
}

/* Adds a constraint that cuts off `generator`. The dense regime does not need to be told which. */
hw_status cone_cut(struct cone *cone, uint32_t generator, const double *constraint, uint32_t label,
                   bool *removed);

/* Adds a constraint without cutting. */
hw_status cone_append(struct cone *cone, const double *constraint, uint32_t label);

/* Resumes from a checkpoint, in the dense regime only. Replaces the generators by those that a cone
 * with the same constraints had. Those whose error bound is zero count as confirmed. */
hw_status cone_restore(struct cone *cone, const struct numbers *generators,
                       const double *error_bounds);

/* Lists the constraints that a generator is known to lie on, and returns their number. */
static inline size_t cone_incident(const struct cone *cone, uint32_t generator,
                                   uint32_t *constraints)
{
    return cone->methods->incident(cone, generator, constraints);
}

/* Visits all generators without changing the cone:
 *
 *     for (uint32_t g = 0; cone_visit(cone, &g, coordinates); g++)
 */
static inline bool cone_visit(const struct cone *cone, uint32_t *generator, double *coordinates)
{
    return cone->methods->visit(cone, generator, coordinates);
}

/* These two take the generator's coordinates, to any scale. An error bound is infinite until it is
 * set. */
double cone_error_bound(const struct cone *cone, uint32_t generator, const double *coordinates);
hw_status cone_set_error_bound(struct cone *cone, uint32_t generator, const double *coordinates,
                               double error_bound);

/* For the regimes: `child` is a mixture of two generators, with these weights of their slacks on
 * the centre. */
hw_status cone_inherit(struct cone *cone, uint32_t child, const uint32_t parents[2],
                       const double weights[2]);

/* Gives the finished cone. After this it can only be freed, unless it was STOPPED before it was
 * spent. Call double_description_free() whether or not this succeeds. */
hw_status cone_describe(struct cone *cone, struct double_description *result);
void double_description_free(struct double_description *description);

static inline const double *cone_constraint(const struct cone *cone, uint32_t constraint)
{
    return cone->constraints.at + constraint * cone->size;
}

/* The slack that noise can give a generator on a constraint of size 1. */
static inline double cone_round_off(const struct cone *cone, const double *generator)
{
    double sum = 0;
    for (size_t k = 0; k < cone->size; k++)
        sum += fabs(generator[k]) * cone->noise[k];
    return smaller(sum, cone->thin_share * fabs(dot(generator, cone->centre, cone->size)));
}

static inline double constraint_size(const double *constraint, size_t size)
{
    return larger(1, norm_max(constraint, size));
}

/* Whether a constraint cuts a generator off by more than round-off. */
static inline bool cone_violates(const struct cone *cone, const double *generator,
                                 const double *constraint)
{
    return dot(generator, constraint, cone->size) <
           -cone_round_off(cone, generator) * constraint_size(constraint, cone->size);
}

#endif
