/* The arithmetic of the dense regime, which is the double description method in floating point.
 *
 * A cut sorts the generators by the sign of their slack, where a slack within the noise counts
 * as zero. It then makes a new generator on each edge from a negative generator to a positive
 * one. The new one is a positive combination of the two, so its slacks on their common
 * constraints stay as small as theirs.
 *
 * Signs that are decided by a threshold can contradict each other. If any slack came near the
 * threshold, the graph of the finished cone is checked, and a cone that fails is marked
 * `unsuited`. */
#include "solver/cone/dense_cone.h"

#include "lib/base/bits.h"
#include "lib/base/random.h"
#include "lib/base/status.h"
#include "lib/base/tolerance.h"
#include "solver/cone/cofactor.h"

#include <stdatomic.h>
#include <stdlib.h>

enum { CLASSIFIED_WORDS = 32, CHECKED_AT_ONCE = 1024 };

static void load_generator(const struct dense_cone *cone, uint32_t generator, double *coordinates)
{
    const double *stored = dense_coordinates(cone, generator);
    for (size_t k = 0; k < cone->base.size; k++)
        coordinates[k] = stored[k * LANES];
}

static void get_generator(struct cone *base, uint32_t generator, double *coordinates)
{
    load_generator((struct dense_cone *)base, generator, coordinates);
}

static bool visit(const struct cone *base, uint32_t *generator, double *coordinates)
{
    const struct dense_cone *cone = (const struct dense_cone *)base;
    while (*generator < cone->slot_count && !bits_has(cone->alive, *generator))
        ++*generator;
    if (*generator < cone->slot_count)
        load_generator(cone, *generator, coordinates);
    return *generator < cone->slot_count;
}

static size_t incident(const struct cone *base, uint32_t generator, uint32_t *constraints)
{
    const struct dense_cone *cone = (const struct dense_cone *)base;
    return bits_list(dense_row(cone, generator), cone->row_words, constraints);
}

static hw_status add_generator(struct dense_cone *cone, uint32_t *slot)
{
    const double largest = norm_max(cone->scratch, cone->base.size);
    if (!(largest > 0))
        return FAIL(cone->base.error, HW_ERROR_NUMERICAL,
                    "a vertex or facet has vanished in round-off: the set is too nearly flat for "
                    "floating point");
    scale_vector(cone->scratch, 1 / largest, cone->base.size);
    return dense_store(cone, cone_round_off(&cone->base, cone->scratch), slot);
}

static hw_status add_first_generator(struct dense_cone *cone, const struct cofactors *cofactors,
                                     uint32_t missing)
{
    const size_t size = cone->base.size;
    for (uint32_t i = 0; i + 1 < size; i++)
        cofactors->rows[i] = cone_constraint(&cone->base, i + (i >= missing));
    cofactors_exact(cofactors, cone->scratch);
    if (cofactors_exact_slack(cofactors, cone_constraint(&cone->base, missing)) < 0)
        scale_vector(cone->scratch, -1, size);
    uint32_t slot;
    return add_generator(cone, &slot);
}

static hw_status start(struct cone *base)
{
    struct dense_cone *cone = (struct dense_cone *)base;
    const size_t size = cone->base.size;
    struct cofactors cofactors;
    TRY(dense_prepare(cone));
    hw_status status = cofactors_create(size, &cone->base.arena, &cofactors);
    for (uint32_t missing = 0; missing < size && status == HW_OK; missing++)
        status = add_first_generator(cone, &cofactors, missing);
    cofactors_free(&cofactors);
    return status;
}

/* A random generator keeps the cone far smaller on the way than the oldest or the newest does. */
static hw_status next_unconfirmed(struct cone *base, uint32_t *generator)
{
    struct dense_cone *cone = (struct dense_cone *)base;
    while (cone->queue.count) {
        uint32_t *entry = &cone->queue.at[random_next(&cone->random) % cone->queue.count];
        *generator = *entry;
        *entry = cone->queue.at[--cone->queue.count];
        bits_clear(cone->queued, *generator);
        if (bits_has(cone->unconfirmed, *generator)) {
            bits_clear(cone->unconfirmed, *generator);
            return HW_OK;
        }
    }
    *generator = NO_INDEX;
    return HW_OK;
}

/* A new generator in the same slot is unconfirmed. */
static hw_status return_to(struct cone *base, uint32_t generator, bool *alive)
{
    const struct dense_cone *cone = (const struct dense_cone *)base;
    *alive = bits_has(cone->alive, generator) && !bits_has(cone->unconfirmed, generator);
    return HW_OK;
}

struct sorting {
    const struct dense_cone *cone;
    const double *constraint;
    atomic_bool negative, borderline;
};

static hw_status classify_part(void *context, size_t index, size_t worker)
{
    (void)worker;
    struct sorting *sorting = context;
    const struct dense_cone *cone = sorting->cone;
    const size_t size = cone->base.size;
    const double scale = constraint_size(sorting->constraint, size);
    uint64_t negative = 0, borderline = 0;
    for (size_t w = index * CLASSIFIED_WORDS;
         w < (index + 1) * CLASSIFIED_WORDS && w < bits_words(cone->slot_count); w++) {
        cone->kernels->slacks(cone->blocks + 64 * w * size, 64 / LANES, LANES * size,
                              sorting->constraint, size, cone->slacks + 64 * w);
        const struct signs signs =
            cone->kernels->signs(cone->slacks + 64 * w, cone->round_off + 64 * w, scale);
        negative |= cone->negative[w] = signs.negative;
        cone->positive[w] = signs.positive;
        borderline |= signs.borderline;
    }
    if (negative)
        atomic_store(&sorting->negative, true);
    if (borderline)
        atomic_store(&sorting->borderline, true);
    return HW_OK;
}

/* Sorts the generators by the sign of their slack. Returns whether any is negative. */
static bool classify(struct dense_cone *cone, const double *constraint)
{
    struct sorting sorting = {.cone = cone, .constraint = constraint};
    worker_pool_run(cone->base.workers, bits_words(cone->slot_count) / CLASSIFIED_WORDS + 1,
                    classify_part, &sorting, NULL);
    cone->needs_check |= atomic_load(&sorting.borderline);
    return atomic_load(&sorting.negative);
}

static hw_status cross_edge(struct dense_cone *cone, uint32_t removed, uint32_t kept,
                            uint32_t *slot)
{
    const double *from = dense_coordinates(cone, removed), *to = dense_coordinates(cone, kept);
    double weights[2] = {0, 0};
    for (size_t k = 0; k < cone->base.size; k++) {
        const double a = cone->slacks[kept] * from[k * LANES],
                     b = -cone->slacks[removed] * to[k * LANES];
        cone->scratch[k] = a + b;
        weights[0] += a * cone->base.centre[k];
        weights[1] += b * cone->base.centre[k];
    }
    TRY(add_generator(cone, slot));
    return cone->base.keeps_error_bounds
               ? cone_inherit(&cone->base, *slot, (uint32_t[]){removed, kept}, weights)
               : HW_OK;
}

static hw_status cut(struct cone *base, uint32_t generator, bool *removed)
{
    (void)generator;
    struct dense_cone *cone = (struct dense_cone *)base;
    *removed = classify(cone, cone_constraint(base, (uint32_t)base->labels.count - 1));
    return *removed ? dense_cut_by_signs(cone, cross_edge) : HW_OK;
}

hw_status cone_restore(struct cone *base, const struct numbers *generators,
                       const double *error_bounds)
{
    struct dense_cone *cone = (struct dense_cone *)base;
    const size_t size = cone->base.size, count = generators->count / size;
    for (uint32_t slot = 0; slot < cone->slot_count; slot++)
        TRY(dense_remove(cone, slot));
    TRY(dense_reserve(cone, count + size));
    for (size_t i = 0; i < count; i++) {
        uint32_t slot;
        copy_vector(cone->scratch, generators->at + i * size, size);
        TRY(add_generator(cone, &slot));
        TRY(cone_set_error_bound(&cone->base, slot, generators->at + i * size, error_bounds[i]));
        if (error_bounds[i] == 0)
            bits_clear(cone->unconfirmed, slot);
    }
    for (uint32_t c = 0; c < cone->base.labels.count; c++) {
        classify(cone, cone_constraint(&cone->base, c));
        dense_mark_incident(cone, c);
    }
    cone->needs_check = true;
    return HW_OK;
}

/* A wrong sign leaves a hole or a fold in the graph. In a sound one each generator has at least
 * size - 1 neighbours, and a simple one has exactly as many. */
static hw_status check_degrees(struct dense_cone *cone, const struct lists *incidence)
{
    const size_t least = cone->base.size - 1;
    const uint32_t *neighbours;
    for (uint32_t slot = 0, index = 0; slot < cone->slot_count && !cone->base.unsuited;) {
        for (cone->sought.count = 0;
             slot < cone->slot_count && cone->sought.count < CHECKED_AT_ONCE; slot++)
            if (bits_has(cone->alive, slot))
                TRY(indices_push(&cone->sought, slot));
        TRY(dense_find_neighbours(cone, cone->alive));
        for (size_t i = 0; i < cone->sought.count; i++) {
            const size_t degree = dense_neighbours(cone, i, &neighbours);
            const bool simple = lists_size(incidence, index++) == least;
            cone->base.unsuited |= degree < least || (simple && degree > least);
        }
    }
    return HW_OK;
}

static hw_status describe(struct cone *base, struct double_description *result, bool **suspects)
{
    (void)suspects;
    struct dense_cone *cone = (struct dense_cone *)base;
    struct indices *items = &result->incidence.items;
    for (uint32_t slot = 0; slot < cone->slot_count; slot++)
        if (bits_has(cone->alive, slot)) {
            get_generator(base, slot, cone->scratch);
            TRY(numbers_append(&result->generators, cone->scratch, base->size));
            TRY(RESERVE(items->at, items->capacity, items->count + base->labels.count));
            items->count +=
                bits_list(dense_row(cone, slot), cone->row_words, items->at + items->count);
            TRY(lists_close(&result->incidence));
        }
    if (cone->needs_check)
        TRY(check_degrees(cone, &result->incidence));
    aligned_free(cone->blocks);
    cone->blocks = NULL;
    return HW_OK;
}

const struct cone_methods dense_methods = {
    .bytes = sizeof(struct dense_cone),
    .start = start,
    .next_unconfirmed = next_unconfirmed,
    .return_to = return_to,
    .generator = get_generator,
    .visit = visit,
    .incident = incident,
    .cut = cut,
    .describe = describe,
    .free = dense_release,
};
