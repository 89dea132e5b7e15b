/* Finds the neighbours of generators in the dense regime, by the combinatorial adjacency test of
 * the double description method.
 *
 * Two generators span an edge exactly when no third lies on all the constraints that they share.
 * An edge needs at least size - 2 shared constraints, so a count over the columns first gives
 * the candidates. A third generator would pass that count too. So the neighbours are the
 * candidates whose sets of shared constraints are maximal under inclusion. */
#include "solver/cone/dense_cone.h"

#include "lib/base/bits.h"
#include "lib/base/status.h"

#include <stdlib.h>

/* A job is about this many words of columns. */
enum { WORDS_PER_JOB = 4096 };
/* The largest few sets cover most candidates, and are tried one by one. */
enum { FIRST_TRIED = 24 };

static void free_search(struct edge_search *search)
{
    free(search->neighbours.at);
    free(search->sets);
    free(search->candidates);
    free(search->common);
    free(search->maximal);
    free(search->members);
    free(search->listed);
    free(search->ordered);
    free(search->counts);
    free(search->buckets);
    free(search->words);
}

void dense_free_searches(struct dense_cone *cone)
{
    for (size_t i = 0; cone->searches && i < worker_pool_size(cone->base.workers); i++)
        free_search(&cone->searches[i]);
    free(cone->searches);
    free(cone->spans);
    free(cone->sought.at);
}

static hw_status reserve_scratch(const struct dense_cone *cone, struct edge_search *search)
{
    const size_t constraints = 64 * cone->row_words;
    TRY(RESERVE(search->sets, search->set_capacity, constraints));
    TRY(RESERVE(search->members, search->member_capacity, constraints));
    TRY(RESERVE(search->buckets, search->bucket_capacity, constraints + 2));
    TRY(RESERVE(search->words, search->word_capacity, cone->row_words));
    TRY(RESERVE(search->candidates, search->candidate_capacity, cone->slot_capacity / 64));
    return RESERVE(search->listed, search->listed_capacity, cone->slot_capacity + LANES);
}

static uint32_t count_bits(uint64_t x)
{
    x -= (x >> 1) & 0x5555555555555555U;
    x = (x & 0x3333333333333333U) + ((x >> 2) & 0x3333333333333333U);
    return (uint32_t)((((x + (x >> 4)) & 0x0f0f0f0f0f0f0f0fU) * 0x0101010101010101U) >> 56);
}

/* Lists each candidate's shared constraints, on the `used` words where the generator has any, and
 * orders the candidates by how many those are, most first. */
static hw_status order_candidates(const struct dense_cone *cone, struct edge_search *search,
                                  const uint64_t *row, size_t own, size_t count, size_t used)
{
    TRY(RESERVE(search->ordered, search->ordered_capacity, count));
    TRY(RESERVE(search->counts, search->count_capacity, count));
    TRY(RESERVE(search->common, search->common_capacity, count * used));
    memset(search->buckets, 0, (own + 2) * sizeof *search->buckets);
    for (size_t c = 0; c < count; c++) {
        const uint64_t *other = dense_row(cone, search->listed[c]);
        uint32_t missed = (uint32_t)own;
        for (size_t i = 0; i < used; i++) {
            const uint64_t shared = row[search->words[i]] & other[search->words[i]];
            search->common[c * used + i] = shared;
            missed -= count_bits(shared);
        }
        search->counts[c] = missed;
        search->buckets[missed + 1]++;
    }
    for (size_t missed = 0; missed <= own; missed++)
        search->buckets[missed + 1] += search->buckets[missed];
    for (uint32_t c = 0; c < count; c++)
        search->ordered[search->buckets[search->counts[c]]++] = c;
    return HW_OK;
}

/* Whether one of the first `count` maximal sets has all these members. Each member has a row of
 * `stride` words, with a bit for each such set that has it. */
static bool is_covered(const uint64_t *rows, size_t stride, const uint32_t *members, size_t size,
                       size_t count)
{
    for (size_t w = 0; 64 * w < count; w++) {
        uint64_t supersets = count - 64 * w < 64 ? ((uint64_t)1 << (count % 64)) - 1 : ~(uint64_t)0;
        for (size_t i = 0; i < size && (i % 4 || supersets); i++)
            supersets &= rows[members[i] * stride + w];
        if (supersets)
            return true;
    }
    return false;
}

/* A set can only lie within a larger one, and then it lies within a maximal one. */
static hw_status keep_maximal(struct edge_search *search, const uint64_t *row, size_t own,
                              size_t count, size_t width, const uint64_t *wanted)
{
    const size_t stride = bits_words(count);
    uint32_t *places = search->buckets, *members = search->members, missed = 0;
    size_t found = 0, larger_sets = 0;
    const uint64_t *first[FIRST_TRIED];
    TRY(RESERVE(search->maximal, search->maximal_capacity, own * stride));
    memset(search->maximal, 0, own * stride * sizeof *search->maximal);
    for (uint32_t i = 0, place = 0; i < width; i++)
        for (uint64_t rest = row[search->words[i]]; rest; rest &= rest - 1)
            places[64 * i + bits_lowest(rest)] = place++;
    for (size_t i = 0; i < count; i++) {
        const uint32_t c = search->ordered[i];
        const uint64_t *shared = search->common + c * width;
        larger_sets = search->counts[c] == missed ? larger_sets : found;
        missed = search->counts[c];
        size_t other = 0;
        while (other < larger_sets && other < FIRST_TRIED &&
               !bits_within(shared, first[other], width))
            other++;
        if (other < larger_sets && other < FIRST_TRIED)
            continue;
        const size_t size = bits_list(shared, width, members);
        for (size_t k = 0; k < size; k++)
            members[k] = places[members[k]];
        if (is_covered(search->maximal, stride, members, size, larger_sets))
            continue;
        for (size_t k = 0; k < size; k++)
            bits_set(search->maximal + members[k] * stride, found);
        if (found < FIRST_TRIED)
            first[found] = shared;
        found++;
        if (bits_has(wanted, search->listed[c]))
            TRY(indices_push(&search->neighbours, search->listed[c]));
    }
    return HW_OK;
}

/* The constraints with few generators go first, since they rule out most. Returns their number. */
static size_t list_columns(const struct dense_cone *cone, const struct edge_search *search,
                           const uint64_t *row)
{
    const size_t own = bits_list(row, cone->row_words, search->members);
    uint32_t starts[34] = {0};
    for (size_t i = 0; i < own; i++)
        starts[32 - __builtin_clz(cone->column_counts[search->members[i]])]++;
    for (size_t rank = 1; rank < COUNT_OF(starts); rank++)
        starts[rank] += starts[rank - 1];
    for (size_t i = 0; i < own; i++)
        search->sets[--starts[32 - __builtin_clz(cone->column_counts[search->members[i]])]] =
            dense_column(cone, search->members[i]);
    return own;
}

static bool is_simple(const struct dense_cone *cone, uint32_t generator)
{
    size_t own = 0;
    for (size_t w = 0; w < cone->row_words; w++)
        own += count_bits(dense_row(cone, generator)[w]);
    return own + 1 == cone->base.size;
}

static hw_status add_neighbours(const struct dense_cone *cone, struct edge_search *search,
                                uint32_t generator, const uint64_t *wanted)
{
    struct indices *found = &search->neighbours;
    const size_t words = dense_words(cone), need = cone->base.size - 2;
    const uint64_t *row = dense_row(cone, generator);
    const size_t own = list_columns(cone, search, row);
    /* Any size - 2 constraints of a simple generator are independent, and so make an edge. */
    const bool simple = own == need + 1;
    if (own < need)
        return HW_OK;
    cone->kernels->at_least(search->sets, own, need, simple ? wanted : cone->alive, words,
                            search->candidates);
    bits_clear(search->candidates, generator);
    const size_t count = cone->kernels->list(search->candidates, words, search->listed);
    TRY(RESERVE(found->at, found->capacity, found->count + count));
    if (simple) {
        memcpy(found->at + found->count, search->listed, count * sizeof *found->at);
        found->count += count;
        return HW_OK;
    }
    size_t width = 0, first = 0;
    /* The same holds if each candidate that is wanted is simple. */
    while (first < count &&
           (!bits_has(wanted, search->listed[first]) || is_simple(cone, search->listed[first])))
        first++;
    for (size_t c = 0; first == count && c < count; c++)
        if (bits_has(wanted, search->listed[c]))
            found->at[found->count++] = search->listed[c];
    if (first == count)
        return HW_OK;
    for (uint32_t w = 0; w < cone->row_words; w++)
        if (row[w])
            search->words[width++] = w;
    if (own > MOST_KEY_BITS) {
        TRY(order_candidates(cone, search, row, own, count, width));
        return keep_maximal(search, row, own, count, width, wanted);
    }
    TRY(RESERVE(search->common, search->common_capacity, 2 * (count + LANES)));
    const struct sharing sharing = {cone->rows, row,   wanted,        cone->row_words,
                                    width,      count, search->words, search->listed};
    found->count += cone->kernels->maximal(&sharing, search->common, found->at + found->count);
    return HW_OK;
}

struct order {
    const struct dense_cone *cone;
    const uint64_t *wanted;
    size_t stride; /* generators in a job */
};

static hw_status run_job(void *context, size_t index, size_t worker)
{
    const struct order *order = context;
    const struct dense_cone *cone = order->cone;
    struct edge_search search = cone->searches[worker];
    hw_status status = reserve_scratch(cone, &search);
    for (size_t i = index * order->stride;
         status == HW_OK && i < (index + 1) * order->stride && i < cone->sought.count; i++) {
        const uint32_t first = (uint32_t)search.neighbours.count;
        status = add_neighbours(cone, &search, cone->sought.at[i], order->wanted);
        cone->spans[i] =
            (struct edge_span){(uint32_t)worker, first, (uint32_t)search.neighbours.count};
    }
    cone->searches[worker] = search;
    return search.neighbours.count < NO_INDEX ? status : HW_ERROR_MEMORY;
}

hw_status dense_find_neighbours(struct dense_cone *cone, const uint64_t *wanted)
{
    struct order order = {cone, wanted, 2 + WORDS_PER_JOB / (dense_words(cone) + 128)};
    if (!cone->searches &&
        !(cone->searches = allocate(worker_pool_size(cone->base.workers), sizeof *cone->searches)))
        return HW_ERROR_MEMORY;
    for (size_t worker = 0; worker < worker_pool_size(cone->base.workers); worker++)
        cone->searches[worker].neighbours.count = 0;
    TRY(RESERVE(cone->spans, cone->span_capacity, cone->sought.count));
    return worker_pool_run(cone->base.workers,
                           (cone->sought.count + order.stride - 1) / order.stride, run_job, &order,
                           cone->base.monitor);
}
