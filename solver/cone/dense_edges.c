/* Two generators span an edge exactly when no third lies on all the constraints they share. An edge
 * needs at least size - 2 shared constraints, so count first. The third would pass that count too,
 * so the neighbours are the candidates whose shared sets are maximal. */
#include "solver/cone/dense_cone.h"

#include "lib/base/bits.h"
#include "lib/base/status.h"

#include <stdlib.h>

void edge_search_free(struct edge_search *search)
{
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

static hw_status reserve_scratch(struct dense_cone *cone)
{
    struct edge_search *search = &cone->search;
    const size_t constraints = 64 * cone->row_words;
    TRY(RESERVE(search->sets, search->set_capacity, constraints));
    TRY(RESERVE(search->members, search->member_capacity, constraints));
    TRY(RESERVE(search->buckets, search->bucket_capacity, constraints + 2));
    TRY(RESERVE(search->words, search->word_capacity, cone->row_words));
    TRY(RESERVE(search->candidates, search->candidate_capacity, cone->slot_capacity / 64));
    TRY(RESERVE(search->listed, search->listed_capacity, cone->slot_capacity));
    TRY(RESERVE(search->ordered, search->ordered_capacity, cone->slot_capacity));
    return RESERVE(search->counts, search->count_capacity, cone->slot_capacity);
}

static uint32_t count_bits(uint64_t x)
{
    x -= (x >> 1) & 0x5555555555555555U;
    x = (x & 0x3333333333333333U) + ((x >> 2) & 0x3333333333333333U);
    return (uint32_t)((((x + (x >> 4)) & 0x0f0f0f0f0f0f0f0fU) * 0x0101010101010101U) >> 56);
}

/* Lists each candidate's shared constraints, on the `width` words where the generator has any, and
 * orders the candidates by how many those are, most first. */
static hw_status order_candidates(struct dense_cone *cone, const uint64_t *row, size_t own,
                                  size_t count, size_t *width)
{
    struct edge_search *search = &cone->search;
    size_t used = 0;
    for (uint32_t w = 0; w < cone->row_words; w++)
        if (row[w])
            search->words[used++] = w;
    *width = used;
    TRY(RESERVE(search->common, search->common_capacity, count * used));
    TRY(RESERVE(search->maximal, search->maximal_capacity, count * used));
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

/* A set can only lie within a larger one, and then it lies within a maximal one. */
static hw_status keep_maximal(struct dense_cone *cone, size_t count, size_t width,
                              const uint64_t *wanted)
{
    const struct edge_search *search = &cone->search;
    size_t found = 0, larger_sets = 0;
    uint32_t missed = 0;
    for (size_t i = 0; i < count; i++) {
        const uint32_t c = search->ordered[i];
        const uint64_t *shared = search->common + c * width;
        if (search->counts[c] != missed) {
            missed = search->counts[c];
            larger_sets = found;
        }
        size_t rival = 0;
        while (rival < larger_sets && !bits_within(shared, search->maximal + rival * width, width))
            rival++;
        if (rival < larger_sets)
            continue;
        memcpy(search->maximal + found++ * width, shared, width * sizeof *shared);
        if (bits_has(wanted, search->listed[c]))
            TRY(indices_push(&cone->neighbours, search->listed[c]));
    }
    return HW_OK;
}

hw_status dense_neighbours(struct dense_cone *cone, uint32_t generator, const uint64_t *wanted)
{
    TRY(reserve_scratch(cone));
    struct edge_search *search = &cone->search;
    const size_t words = dense_words(cone), need = cone->base.size - 2;
    const uint64_t *row = dense_row(cone, generator);
    const size_t own = bits_list(row, cone->row_words, search->members);
    /* Any size - 2 constraints of a simple generator are independent, and so make an edge. */
    const bool simple = own == need + 1;
    for (size_t i = 0; i < own; i++)
        search->sets[i] = dense_column(cone, search->members[i]);
    if (need)
        cone->kernels->at_least(search->sets, own, need, simple ? wanted : cone->alive, words,
                                search->candidates);
    else
        memcpy(search->candidates, simple ? wanted : cone->alive, words * sizeof *wanted);
    bits_clear(search->candidates, generator);

    uint64_t any = 0;
    for (size_t w = 0; w < words; w++)
        any |= search->candidates[w] & wanted[w];
    cone->neighbours.count = 0;
    const size_t count = any ? bits_list(search->candidates, words, search->listed) : 0;
    for (size_t c = 0; simple && c < count; c++)
        TRY(indices_push(&cone->neighbours, search->listed[c]));
    if (simple || count == 0)
        return HW_OK;
    size_t width;
    TRY(order_candidates(cone, row, own, count, &width));
    return keep_maximal(cone, count, width, wanted);
}
