/* With this oracle, Benson's dual algorithm is Quickhull (Barber, Dobkin and Huhdanpaa 1996). Each
 * point that is still outside belongs to the outside set of one facet that it lies beyond. After a
 * cut, the points of the removed facets go to the new ones, since a point that saw a removed facet
 * and is still outside sees a new facet.
 *
 * A vector kernel finds each point's new owner, and a counting sort moves it there. Threads share
 * both in stretches. The sort is stable, so the stretches leave no trace in the result. */
#include "hull/quickhull.h"

#include "solver/cone/last_cut.h"

#include <stdlib.h>

enum {
    WORK_PER_POLL = 1 << 13, /* points and facets */
    MOST_SEARCHES = 16,      /* for the farthest point, at once */
    LEAST_SHARED = 1 << 11,  /* points, times blocks of facets, times coordinates, for a thread */
    LINE_ENTRIES = 16        /* keep the scratch of two threads in different lines of the cache */
};

struct distribution {
    struct quickhull *quickhull;
    struct cone *cone;
    struct last_cut last;
    size_t stretches, length; /* of the unassigned points */
    size_t counters;          /* for each stretch */
};

void quickhull_clear(struct quickhull *quickhull)
{
    outside_free(&quickhull->outside);
    free(quickhull->unassigned.at);
    free(quickhull->owners.at);
    free(quickhull->counts.at);
    free(quickhull->blocks.at);
    free(quickhull->scratch.at);
    *quickhull = (struct quickhull){
        .source = quickhull->source, .kernels = quickhull->kernels, .taken = quickhull->taken};
}

static size_t stretch_size(const struct distribution *distribution, size_t stretch)
{
    return stretch + 1 < distribution->stretches
               ? distribution->length
               : distribution->quickhull->unassigned.count - stretch * distribution->length;
}

static inline hw_status find_owners(void *context, size_t stretch, size_t worker)
{
    const struct distribution *distribution = context;
    const struct quickhull *quickhull = distribution->quickhull;
    const size_t first = stretch * distribution->length,
                 count = stretch_size(distribution, stretch);
    uint32_t *owners = quickhull->owners.at + first;
    uint32_t *counts = quickhull->counts.at + stretch * distribution->counters;
    quickhull->kernels->find_owners(
        quickhull->source, quickhull->blocks.at, distribution->last.created_count,
        quickhull->unassigned.at + first, count, owners,
        quickhull->scratch.at + worker * (distribution->last.size + LINE_ENTRIES));
    for (size_t line = 0; line < distribution->counters; line += LINE_ENTRIES)
        memset(counts + line, 0, LINE_ENTRIES * sizeof *counts);
    for (size_t i = 0; i < count; i++)
        counts[owners[i]]++;
    return HW_OK;
}

static void decide_the_rest(const struct distribution *distribution, size_t stretch)
{
    const struct quickhull *quickhull = distribution->quickhull;
    const uint32_t facets = (uint32_t)distribution->last.created_count;
    uint32_t *counts = quickhull->counts.at + stretch * distribution->counters;
    for (size_t i = stretch * distribution->length; counts[facets + OWNER_UNDECIDED]; i++) {
        if (quickhull->owners.at[i] != facets + OWNER_UNDECIDED)
            continue;
        uint32_t c = 0;
        source_load(quickhull->source, quickhull->unassigned.at[i], distribution->last.size,
                    quickhull->scratch.at);
        while (c < facets && !cone_is_beyond(distribution->cone, distribution->last.created[c],
                                             quickhull->scratch.at))
            c++;
        counts[quickhull->owners.at[i] = c]++;
        counts[facets + OWNER_UNDECIDED]--;
    }
}

/* Turns the counts into places in the store, and confirms each facet that gets no point. The points
 * without an owner are all written to one spare place. */
static inline hw_status make_sets(const struct distribution *distribution)
{
    struct quickhull *quickhull = distribution->quickhull;
    struct outside *outside = &quickhull->outside;
    const size_t facets = distribution->last.created_count, counters = distribution->counters;
    const size_t end = distribution->stretches * counters;
    uint32_t *counts = quickhull->counts.at;
    size_t kept = quickhull->unassigned.count;
    for (size_t i = facets + OWNER_NONE; i < end; i += counters)
        kept -= counts[i];
    TRY(outside_reserve(outside, kept + distribution->stretches * LINE_ENTRIES, facets));
    for (size_t c = 0; c < facets; c++) {
        uint32_t count = 0;
        for (size_t i = c; i < end; i += counters)
            count += counts[i];
        uint32_t place = outside_give(outside, distribution->last.created[c], count);
        last_cut_confirm_if(&distribution->last, distribution->last.created[c], count == 0);
        for (size_t i = c; i < end; i += counters) {
            const uint32_t own = counts[i];
            counts[i] = place;
            place += own;
        }
    }
    for (size_t stretch = 0; stretch < distribution->stretches; stretch++)
        counts[stretch * counters + facets + OWNER_NONE] =
            (uint32_t)(outside->store.count + stretch * LINE_ENTRIES);
    return HW_OK;
}

static inline hw_status move_points(void *context, size_t stretch, size_t worker)
{
    const struct distribution *distribution = context;
    const struct quickhull *quickhull = distribution->quickhull;
    const size_t first = stretch * distribution->length,
                 count = stretch_size(distribution, stretch);
    const uint32_t *owners = quickhull->owners.at + first,
                   *points = quickhull->unassigned.at + first;
    const size_t facets = distribution->last.created_count;
    uint32_t *places = quickhull->counts.at + stretch * distribution->counters;
    uint32_t *store = quickhull->outside.store.at;
    (void)worker;
    for (size_t i = 0; i < count; i++) {
        const uint32_t owner = owners[i], place = places[owner];
        places[owner] = place + (owner < facets);
        store[place] = points[i];
    }
    return HW_OK;
}

/* How many threads share some points that each cost so much. */
static inline size_t shares_of(const struct cone *cone, size_t count, size_t cost)
{
    const uint64_t shares = (uint64_t)count * cost / LEAST_SHARED;
    return shares < 2                                 ? 1
           : shares < worker_pool_size(cone->workers) ? (size_t)shares
                                                      : worker_pool_size(cone->workers);
}

static inline hw_status reserve_scratch(struct quickhull *quickhull, const struct cone *cone)
{
    return quickhull->scratch.at
               ? HW_OK
               : RESERVE(quickhull->scratch.at, quickhull->scratch.capacity,
                         worker_pool_size(cone->workers) * (cone->size + LINE_ENTRIES));
}

static inline hw_status prepare(struct distribution *distribution)
{
    struct quickhull *quickhull = distribution->quickhull;
    const struct cone *cone = distribution->cone;
    const struct last_cut *last = &distribution->last;
    const size_t count = quickhull->unassigned.count, size = cone->size;
    const size_t blocks = (last->created_count + LANES - 1) / LANES;
    distribution->stretches = shares_of(cone, count, blocks * size);
    distribution->length = distribution->stretches > 1 ? count / distribution->stretches : count;
    distribution->counters = ((last->created_count + SPECIAL_OWNERS) / LINE_ENTRIES + 1 +
                              (distribution->stretches > 1)) *
                             LINE_ENTRIES;
    TRY(RESERVE(quickhull->owners.at, quickhull->owners.capacity, count));
    TRY(RESERVE(quickhull->counts.at, quickhull->counts.capacity,
                distribution->stretches * distribution->counters));
    TRY(RESERVE(quickhull->blocks.at, quickhull->blocks.capacity, blocks * LANES * (size + 2)));
    TRY(reserve_scratch(quickhull, cone));
    quickhull->kernels->lay_out_facets(&(struct new_facets){last->records, last->created,
                                                            last->created_count, size, cone->noise,
                                                            cone->centre, cone->thin_share},
                                       quickhull->blocks.at);
    return HW_OK;
}

static inline hw_status for_each_stretch(struct distribution *distribution, worker_pool_job *job)
{
    return distribution->stretches == 1
               ? job(distribution, 0, 0)
               : worker_pool_run(distribution->cone->workers, distribution->stretches, job,
                                 distribution, NULL);
}

static hw_status count_work(struct quickhull *quickhull, const struct cone *cone, size_t work)
{
    if (work < quickhull->work) {
        quickhull->work -= work;
        return HW_OK;
    }
    quickhull->work = WORK_PER_POLL;
    monitor_set_counts(cone_cut_count(cone) + cone->size, cone->generator_count, INFINITY);
    return monitor_check();
}

static hw_status distribute(struct distribution *distribution)
{
    struct quickhull *quickhull = distribution->quickhull;
    const struct last_cut *last = &distribution->last;
    TRY(count_work(quickhull, distribution->cone,
                   quickhull->unassigned.count + last->created_count));
    TRY(outside_reserve_facets(&quickhull->outside, last->slot_count));
    if (quickhull->unassigned.count == 0) {
        for (size_t c = 0; c < last->created_count; c++)
            last_cut_confirm_if(last, last->created[c], true);
        return HW_OK;
    }
    TRY(prepare(distribution));
    TRY(for_each_stretch(distribution, find_owners));
    for (size_t stretch = 0; stretch < distribution->stretches; stretch++)
        decide_the_rest(distribution, stretch);
    TRY(make_sets(distribution));
    TRY(for_each_stretch(distribution, move_points));
    quickhull->unassigned.count = 0;
    return HW_OK;
}

hw_status quickhull_begin(struct quickhull *quickhull, struct cone *cone, size_t count)
{
    struct indices *unassigned = &quickhull->unassigned;
    TRY(RESERVE(unassigned->at, unassigned->capacity, count));
    for (uint32_t i = 0; i < count; i++)
        unassigned->at[i] = i;
    unassigned->count = count;
    return distribute(
        &(struct distribution){.quickhull = quickhull, .cone = cone, .last = cone_last_cut(cone)});
}

/* The facet that was asked about is the first to be removed, and its set has the cut's point. */
hw_status quickhull_after_cut(void *context, struct cone *cone)
{
    struct quickhull *quickhull = context;
    struct indices *unassigned = &quickhull->unassigned;
    struct distribution distribution = {
        .quickhull = quickhull, .cone = cone, .last = cone_last_cut(cone)};
    TRY(outside_take(&quickhull->outside, distribution.last.removed,
                     distribution.last.removed_count, unassigned));
    if (quickhull->taken)
        quickhull->taken[unassigned->at[quickhull->chosen]] = true;
    unassigned->at[quickhull->chosen] = unassigned->at[--unassigned->count];
    return distribute(&distribution);
}

struct search {
    const struct quickhull *quickhull;
    const uint32_t *points;
    size_t count, stretches;
    const double *facet;
    struct farthest {
        double slack;
        size_t place;
    } found[MOST_SEARCHES];
};

/* Of equal points, the first in the input is taken. */
ALWAYS_INLINE struct farthest farthest(const struct search *search, size_t first, size_t end,
                                       double *point, size_t size)
{
    const struct point_source source = *search->quickhull->source;
    const uint32_t *points = search->points;
    struct farthest best = {INFINITY, first};
    for (size_t i = first; i < end; i++) {
        source_prefetch(&source, points, i, end);
        source_load(&source, points[i], size, point);
        const double slack = dot(search->facet, point, size);
        if (__builtin_expect(slack == best.slack, 0) && points[i] < points[best.place])
            best.place = i;
        best.place ^= (best.place ^ i) & -(size_t)(slack < best.slack);
        best.slack = smaller(slack, best.slack);
    }
    return best;
}

static hw_status search_stretch(void *context, size_t stretch, size_t worker)
{
    struct search *search = context;
    const size_t size = search->quickhull->source->size;
    const size_t length = search->stretches > 1 ? search->count / search->stretches : search->count;
    const size_t first = stretch * length,
                 end = stretch + 1 < search->stretches ? first + length : search->count;
    double point[4], *scratch = search->quickhull->scratch.at + worker * (size + LINE_ENTRIES);
    search->found[stretch] = size == 4 ? farthest(search, first, end, point, 4)
                                       : farthest(search, first, end, scratch, size);
    return HW_OK;
}

static hw_status find_farthest(struct quickhull *quickhull, const struct cone *cone, uint32_t facet,
                               const uint32_t *points, size_t count)
{
    struct search search;
    search.quickhull = quickhull;
    search.points = points;
    search.count = count;
    search.facet = cone_coordinates_of(cone, facet);
    search.stretches = shares_of(cone, count, cone->size);
    search.stretches = search.stretches < MOST_SEARCHES ? search.stretches : MOST_SEARCHES;
    TRY(reserve_scratch(quickhull, cone));
    TRY(search.stretches == 1
            ? search_stretch(&search, 0, 0)
            : worker_pool_run(cone->workers, search.stretches, search_stretch, &search, NULL));
    struct farthest best = search.found[0];
    for (const struct farthest *other = search.found + 1; other < search.found + search.stretches;
         other++)
        if (other->slack < best.slack ||
            (other->slack == best.slack && points[other->place] < points[best.place]))
            best = *other;
    quickhull->chosen = best.place;
    return HW_OK;
}

hw_status quickhull_separate(void *context, struct cone *cone, uint32_t facet, struct cut *cut)
{
    struct quickhull *quickhull = context;
    const uint32_t *points;
    const size_t count = outside_of(&quickhull->outside, facet, &points);
    quickhull->chosen = 0;
    if (!(cut->found = count > 0))
        return HW_OK;
    if (count > 1)
        TRY(find_farthest(quickhull, cone, facet, points, count));
    cut->label = points[quickhull->chosen];
    source_load(quickhull->source, cut->label, cone->size, cut->constraint);
    return HW_OK;
}
