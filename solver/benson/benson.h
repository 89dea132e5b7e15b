/* Benson's algorithm (Algorithm 4.4 of the paper) and its dual variant. Both cut a cone until an
 * oracle confirms each of its generators, so in homogeneous coordinates they are one loop:
 *
 *              generators are        constraints are       an early stop gives
 *     primal   vertices and rays     facets                an outer approximation
 *     dual     facets                vertices and rays     an inner approximation
 *
 * A point z is (1, z), a ray r is (0, r), and the half-space b + w.z >= 0 is (b, w). */
#ifndef SOLVER_BENSON_BENSON_H
#define SOLVER_BENSON_BENSON_H

#include "lib/geometry/polyhedron.h"
#include "solver/cone/cone.h"

enum { MOST_BATCHED = 64 };

struct cut {
    bool found;         /* false confirms the generator */
    double *constraint; /* valid for the whole set, and violated by the generator */
    uint32_t label;     /* for a point of the dual algorithm: its entry in `indices` */
    /* The planar regime takes several constraints at once. These replace the two fields above. */
    size_t count;
    const double *constraints;
    const uint32_t *labels;
};

struct oracle {
    void *context;
    /* Solves the separation problem: finds a valid constraint that the generator violates. */
    hw_status (*separate)(void *context, struct cone *cone, uint32_t generator, struct cut *cut);
    /* The remaining functions may be NULL. These three are called with each new cone, after each
     * cut, and with the last state of a cone that is finished or STOPPED. */
    hw_status (*begin)(void *context, struct cone *cone);
    hw_status (*after_cut)(void *context, struct cone *cone);
    hw_status (*end)(void *context, const struct cone *cone, hw_status status);
    /* Announces the generators that separate() will get next, in their order, so that the oracle
     * can work on them in parallel. Some may be skipped. An approximate run makes its cuts at once,
     * and any other none until the batch is done. */
    hw_status (*prepare_batch)(void *context, const uint32_t *generators, size_t count);
    /* An order of cuts, for the simplicial regime: the generator to ask about next, in place of the
     * cone's own choice. NO_INDEX confirms all that are left. */
    hw_status (*choose)(void *context, struct cone *cone, uint32_t *generator);
};

struct benson {
    struct first_cone first;
    bool primal;
    bool approximate; /* the oracle confirms to a tolerance, so make no cut that can be spared */
    /* NULL lets the run choose the regime, and start again in another. */
    const enum regime *regime;
    bool known_dense; /* a run that may choose starts in the dense regime */
    bool never_dense; /* such a run gives up, without a result, where it would change to that */
    /* Or NULL. It starts as {0}, and gets the finished cone in place of the result. */
    struct double_description *description;
};

/* Whether prepare_batch() may get more than one generator. */
static inline bool benson_has_batches(const struct cone *cone, bool approximate)
{
    return cone->regime == REGIME_DENSE || (approximate && cone->regime == REGIME_SIMPLICIAL);
}

/* The regime that the options ask for, or NULL. */
const enum regime *regime_asked(const hw_options *options);

/* The result is in the coordinates z. The dual algorithm sets `indices`, for the rays too, and
 * sorts the generators by them. Its volume is NaN unless it came as a by-product of the cofactors.
 */
hw_status benson_run(const struct benson *benson, const struct oracle *oracle,
                     hw_polyhedron **result);

/* The loop alone, on one zone of a cone (solver/cone/zones.h). */
hw_status benson_run_zone(struct cone *zone, const struct oracle *oracle);

#endif
