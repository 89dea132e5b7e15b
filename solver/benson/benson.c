/* Benson's algorithm: Algorithm 4.4 of the paper, and its dual variant.
 *
 * The paper's loop chooses a vertex that is not yet confirmed, solves a linear program for it,
 * and then either confirms the vertex or adds an inequality and enumerates the vertices again.
 * Here the three steps are cone_next_unconfirmed(), the oracle's separate(), and cone_cut(),
 * which updates the vertices in place. The paper's set T consists of the generators that were
 * handed out and not cut off.
 *
 * Cuts wait in a pool, so that they can be made in a good order. Under a tolerance each is made at
 * once, since it may spare others. A run may also start again in the other regime of the cone; see
 * benson_run(). */
#include "solver/benson/benson.h"

#include "lib/base/statistics.h"
#include "lib/base/status.h"
#include "solver/benson/assemble.h"
#include "solver/benson/cut_pool.h"

struct run {
    const struct oracle *oracle;
    struct cone *cone;
    struct pool pool;
    bool may_switch; /* to the other regime */
    size_t cuts;
    /* The batch of an approximate run. */
    bool cuts_within_batches;
    uint32_t batch[MOST_BATCHED];
    size_t batch_count, batch_next;
};

const enum regime *regime_asked(const hw_options *options)
{
    static const enum regime cddlib = REGIME_CDDLIB;
    return options->with_cddlib ? &cddlib : NULL;
}

/* Takes the next unconfirmed generators that no pending cut will remove. */
static hw_status draw_batch(struct run *run, size_t most, uint32_t *generators, size_t *count)
{
    for (*count = 0; *count < most;) {
        TRY(cone_next_unconfirmed(run->cone, &generators[*count]));
        if (generators[*count] == NO_INDEX)
            break;
        *count += !pool_cuts_off(&run->pool, 0, generators[*count]);
    }
    return HW_OK;
}

/* Asks the oracle about generators until the pool is full of cuts, or none is left to ask. */
static hw_status fill_pool(struct run *run)
{
    const struct oracle *oracle = run->oracle;
    uint32_t generators[MOST_BATCHED];
    for (size_t count = 1; count && !pool_is_full(&run->pool);) {
        const size_t old = run->pool.count;
        TRY(draw_batch(run, run->pool.batch_size, generators, &count));
        if (oracle->prepare_batch)
            TRY(oracle->prepare_batch(oracle->context, generators, count));
        for (size_t i = 0; i < count; i++) {
            if (pool_cuts_off(&run->pool, old, generators[i]))
                continue;
            struct cut *cut = pool_vacancy(&run->pool);
            TRY(oracle->separate(oracle->context, run->cone, generators[i], cut));
            if (cut->found)
                pool_add(&run->pool, generators[i]);
        }
    }
    return HW_OK;
}

/* The next generator of the batch that no cut has removed, from a new batch if need be. */
static hw_status next_of_batch(struct run *run, uint32_t *generator)
{
    const struct oracle *oracle = run->oracle;
    for (bool alive = false; !alive;) {
        if (run->batch_next == run->batch_count) {
            run->batch_next = 0;
            TRY(draw_batch(run, MOST_BATCHED, run->batch, &run->batch_count));
            TRY(oracle->prepare_batch(oracle->context, run->batch, run->batch_count));
        }
        *generator = run->batch_count ? run->batch[run->batch_next++] : NO_INDEX;
        if (*generator == NO_INDEX)
            break;
        TRY(cone_return_to(run->cone, *generator, &alive));
    }
    return HW_OK;
}

static inline hw_status next_generator(struct run *run, uint32_t *generator)
{
    const struct oracle *oracle = run->oracle;
    if (oracle->prepare_batch && run->cuts_within_batches)
        return next_of_batch(run, generator);
    return oracle->choose ? oracle->choose(oracle->context, run->cone, generator)
                          : cone_next_unconfirmed(run->cone, generator);
}

static bool is_given_up(const struct run *run)
{
    return (run->may_switch && run->cone->unsuited) || run->cone->is_abandoned;
}

/* The next cut, and a generator that it cuts off; or NULL, once all are confirmed. */
static inline hw_status next_cut(struct run *run, const struct cut **cut, uint32_t *generator)
{
    const struct oracle *oracle = run->oracle;
    *cut = NULL;
    if (run->pool.wanted > 1 || (oracle->prepare_batch && !run->cuts_within_batches)) {
        TRY(fill_pool(run));
        return run->pool.count ? pool_take(&run->pool, cut, generator) : HW_OK;
    }
    struct cut *only = pool_vacancy(&run->pool);
    for (only->found = false; !only->found;) {
        TRY(next_generator(run, generator));
        if (*generator == NO_INDEX)
            return HW_OK;
        TRY(oracle->separate(oracle->context, run->cone, *generator, only));
    }
    *cut = only;
    return HW_OK;
}

static inline hw_status make_cut(struct cone *cone, uint32_t generator, const struct cut *cut,
                                 size_t *made)
{
    bool removed;
    if (cone->regime == REGIME_PLANAR)
        return cone->methods->cut_in_turn(cone, cut->constraints, cut->labels, cut->count, made);
    TRY(cone_cut(cone, generator, cut->constraint, cut->label, &removed));
    *made = removed;
    return HW_OK;
}

/* Cut the cone until the oracle confirms every generator. */
static hw_status cut_until_confirmed(struct run *run)
{
    const struct oracle *oracle = run->oracle;
    while (!is_given_up(run)) {
        uint32_t generator;
        size_t made;
        const struct cut *cut;
        TRY(next_cut(run, &cut, &generator));
        if (!cut)
            break;
        TRY(make_cut(run->cone, generator, cut, &made));
        run->cuts += made;
        if (made && oracle->after_cut)
            TRY(oracle->after_cut(oracle->context, run->cone));
    }
    return HW_OK;
}

hw_status benson_run_zone(struct cone *zone, const struct oracle *oracle)
{
    struct run run = {.oracle = oracle, .cone = zone};
    hw_status status = pool_create(zone, false, &run.pool);
    if (status == HW_OK)
        status = cut_until_confirmed(&run);
    statistics_count(COUNT_CUTS, run.cuts);
    pool_free(&run.pool);
    return status;
}

/* One run from the first cone. If it may switch and the regime proves unsuited, it succeeds and
 * leaves the result NULL. */
static hw_status run_in(enum regime regime, bool may_switch, const struct benson *benson,
                        const struct oracle *oracle, hw_polyhedron **result)
{
    struct run run = {.oracle = oracle, .may_switch = may_switch};
    struct double_description description = {0};
    hw_status status = cone_create(regime, &benson->first, &run.cone);
    if (status == HW_OK)
        status = pool_create(run.cone, !benson->approximate, &run.pool);
    run.cuts_within_batches =
        status == HW_OK && benson->approximate && benson_has_batches(run.cone, true);
    if (status == HW_OK && oracle->begin)
        status = oracle->begin(oracle->context, run.cone);
    if (status == HW_OK)
        status = cut_until_confirmed(&run);
    if (status == HW_OK && oracle->end)
        status = oracle->end(oracle->context, run.cone, status);
    if (status == HW_OK && !is_given_up(&run))
        status = cone_describe(run.cone, &description);
    if (status == STOPPED && oracle->end && !run.cone->is_spent)
        status = oracle->end(oracle->context, run.cone, status);
    const bool finished = status == HW_OK && !is_given_up(&run);
    statistics_count(COUNT_CUTS, run.cuts);
    pool_free(&run.pool);
    cone_free(run.cone);
    if (finished && benson->description) {
        *benson->description = description;
        return HW_OK;
    }
    description.workers = benson->first.workers;
    if (finished)
        status = assemble(&description, benson->primal, result, benson->first.error);
    double_description_free(&description);
    return status;
}

static bool has_ended(const struct benson *benson, const hw_polyhedron *result)
{
    return result || benson->never_dense || (benson->description && benson->description->size);
}

/* A run starts in the simplicial regime, and changes to the dense one if it meets many ties in many
 * dimensions. If the dense result fails its check, the run goes back to the simplicial regime for
 * good: that may be slow, but its exact signs cannot contradict each other. */
hw_status benson_run(const struct benson *benson, const struct oracle *oracle,
                     hw_polyhedron **result)
{
    *result = NULL;
    if (benson->regime)
        return run_in(*benson->regime, false, benson, oracle, result);
    if (!benson->known_dense)
        TRY(run_in(REGIME_SIMPLICIAL, true, benson, oracle, result));
    if (!has_ended(benson, *result))
        TRY(run_in(REGIME_DENSE, true, benson, oracle, result));
    return has_ended(benson, *result) ? HW_OK
                                      : run_in(REGIME_SIMPLICIAL, false, benson, oracle, result);
}
