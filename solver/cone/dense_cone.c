/* A cut of the double description method: it makes a new generator on each edge from a removed
 * generator to one with positive slack. The new one is a positive combination of the two, so its
 * slacks on their common constraints stay as small as theirs. */
#include "solver/cone/dense_cone.h"

#include "lib/base/bits.h"
#include "lib/base/random.h"
#include "lib/base/status.h"
#include "lib/base/tolerance.h"
#include "solver/cone/cofactor.h"

#include <stdatomic.h>
#include <stdlib.h>

enum {
    BLOCK_SLOTS = 64 * LANES,
    SAMPLE_BLOCKS = 32,
    CLASSIFIED_WORDS = 32,
    CHECKED_AT_ONCE = 1024
};

/* Lengthens each of `count` rows, and appends `added` rows. What is new is zero. */
static hw_status widen(void *address, size_t count, size_t added, size_t old_bytes, size_t bytes)
{
    TRY(aligned_grow(address, count * old_bytes, (count + added) * bytes));
    unsigned char *rows;
    memcpy(&rows, address, sizeof rows);
    memset(rows + count * bytes, 0, added * bytes);
    for (size_t i = count; bytes > old_bytes && i-- > 0;) {
        memmove(rows + i * bytes, rows + i * old_bytes, old_bytes);
        memset(rows + i * bytes + old_bytes, 0, bytes - old_bytes);
    }
    return HW_OK;
}

static hw_status reserve_slots(struct dense_cone *cone, size_t needed)
{
    const size_t old = cone->slot_capacity, size = cone->base.size;
    if (needed <= old)
        return HW_OK;
    const size_t slots = (needed + needed / 4) / BLOCK_SLOTS * BLOCK_SLOTS + BLOCK_SLOTS;
    const size_t row_bytes = cone->row_words * sizeof *cone->rows;
    if (slots >= NO_INDEX)
        return HW_ERROR_MEMORY;
    TRY(widen(&cone->blocks, 1, 0, old * size * sizeof(double), slots * size * sizeof(double)));
    TRY(widen(&cone->round_off, 1, 0, old * sizeof(double), slots * sizeof(double)));
    TRY(widen(&cone->slacks, 1, 0, old * sizeof(double), slots * sizeof(double)));
    TRY(widen(&cone->rows, old, slots - old, row_bytes, row_bytes));
    TRY(widen(&cone->columns, 64 * cone->row_words, 0, old / 8, slots / 8));
    uint64_t **sets[] = {&cone->alive, &cone->unconfirmed, &cone->queued, &cone->negative,
                         &cone->positive};
    for (size_t i = 0; i < COUNT_OF(sets); i++)
        TRY(widen(sets[i], 1, 0, old / 8, slots / 8));
    cone->slot_capacity = slots;
    return HW_OK;
}

static hw_status reserve_constraints(struct dense_cone *cone)
{
    const size_t old = cone->row_words, column_bytes = cone->slot_capacity / 8;
    if (cone->base.labels.count <= 64 * old)
        return HW_OK;
    const size_t words = bits_words(cone->base.labels.count) + old / 4;
    TRY(widen(&cone->rows, cone->slot_capacity, 0, old * 8, words * 8));
    TRY(widen(&cone->columns, 64 * old, 64 * (words - old), column_bytes, column_bytes));
    TRY(widen(&cone->heights, 1, 0, 64 * old * sizeof *cone->heights,
              64 * words * sizeof *cone->heights));
    cone->row_words = words;
    return HW_OK;
}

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

static bool survey(const struct cone *base, uint32_t *generator, double *coordinates)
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

static void set_incident(struct dense_cone *cone, size_t slot, size_t constraint)
{
    bits_set(dense_row(cone, slot), constraint);
    bits_set(dense_column(cone, constraint), slot);
    cone->heights[constraint]++;
}

hw_status dense_store(struct dense_cone *cone, double round_off, uint32_t *slot)
{
    *slot =
        cone->vacant.count ? cone->vacant.at[--cone->vacant.count] : (uint32_t)cone->slot_count++;
    for (size_t k = 0; k < cone->base.size; k++)
        dense_coordinates(cone, *slot)[k * LANES] = cone->scratch[k];
    cone->round_off[*slot] = round_off;
    bits_set(cone->alive, *slot);
    bits_set(cone->unconfirmed, *slot);
    if (bits_has(cone->queued, *slot))
        return HW_OK;
    bits_set(cone->queued, *slot);
    return indices_push(&cone->queue, *slot);
}

static hw_status add_generator(struct dense_cone *cone, uint32_t *slot)
{
    const double largest = norm_max(cone->scratch, cone->base.size);
    if (!(largest > 0))
        return HW_ERROR_NUMERICAL;
    scale_vector(cone->scratch, 1 / largest, cone->base.size);
    return dense_store(cone, cone_round_off(&cone->base, cone->scratch), slot);
}

hw_status dense_prepare(struct dense_cone *cone)
{
    const size_t size = cone->base.size;
    cone->kernels = kernels_best();
    cone->row_words = bits_words(size);
    TRY(reserve_slots(cone, size));
    TRY(widen(&cone->heights, 1, 0, 0, 64 * cone->row_words * sizeof *cone->heights));
    for (size_t i = 0; i < size * size; i++)
        if (i / size != i % size)
            set_incident(cone, i / size, i % size);
    return ARENA_NEW(&cone->base.arena, cone->scratch, size) ? HW_OK : HW_ERROR_MEMORY;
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

size_t dense_sample_removals(struct dense_cone *cone, const double *constraint)
{
    const size_t size = cone->base.size, blocks = (cone->slot_count + LANES - 1) / LANES;
    const size_t step = (blocks + SAMPLE_BLOCKS - 1) / SAMPLE_BLOCKS, count = blocks / step;
    const double threshold = -norm_one(cone->base.noise, size) * constraint_size(constraint, size);
    cone->kernels->slacks(cone->blocks, count, step * LANES * size, constraint, size, cone->slacks);
    size_t removals = 0;
    for (size_t i = 0; i < count * LANES; i++)
        removals += cone->slacks[i] < threshold;
    return removals;
}

struct sorting {
    const struct dense_cone *cone;
    const double *constraint;
    atomic_bool negative, doubtful;
};

static hw_status classify_part(void *context, size_t index, size_t member)
{
    (void)member;
    struct sorting *sorting = context;
    const struct dense_cone *cone = sorting->cone;
    const size_t size = cone->base.size;
    const double scale = constraint_size(sorting->constraint, size);
    uint64_t negative = 0, doubtful = 0;
    for (size_t w = index * CLASSIFIED_WORDS;
         w < (index + 1) * CLASSIFIED_WORDS && w < bits_words(cone->slot_count); w++) {
        cone->kernels->slacks(cone->blocks + 64 * w * size, 64 / LANES, LANES * size,
                              sorting->constraint, size, cone->slacks + 64 * w);
        const struct signs signs =
            cone->kernels->signs(cone->slacks + 64 * w, cone->round_off + 64 * w, scale);
        negative |= cone->negative[w] = signs.negative;
        cone->positive[w] = signs.positive;
        doubtful |= signs.doubtful;
    }
    if (negative)
        atomic_store(&sorting->negative, true);
    if (doubtful)
        atomic_store(&sorting->doubtful, true);
    return HW_OK;
}

/* Sorts the generators by the sign of their slack. Returns whether any is negative. */
static bool classify(struct dense_cone *cone, const double *constraint)
{
    struct sorting sorting = {.cone = cone, .constraint = constraint};
    crew_run(cone->base.crew, bits_words(cone->slot_count) / CLASSIFIED_WORDS + 1, classify_part,
             &sorting, NULL);
    cone->in_doubt |= atomic_load(&sorting.doubtful);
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
    return cone->base.keeps_doubts
               ? cone_inherit(&cone->base, *slot, (uint32_t[]){removed, kept}, weights)
               : HW_OK;
}

static void share_constraints(struct dense_cone *cone, uint32_t slot, uint32_t removed,
                              uint32_t kept)
{
    for (size_t w = 0; w < cone->row_words; w++)
        for (uint64_t rest = dense_row(cone, removed)[w] & dense_row(cone, kept)[w]; rest;
             rest &= rest - 1)
            set_incident(cone, slot, 64 * w + bits_lowest(rest));
}

/* A vacant slot has zero coordinates, so that no slack of it counts. */
static hw_status remove_generator(struct dense_cone *cone, uint32_t slot)
{
    uint64_t *row = dense_row(cone, slot);
    for (size_t w = 0; w < cone->row_words; w++)
        for (; row[w]; row[w] &= row[w] - 1) {
            bits_clear(dense_column(cone, 64 * w + bits_lowest(row[w])), slot);
            cone->heights[64 * w + bits_lowest(row[w])]--;
        }
    for (size_t k = 0; k < cone->base.size; k++)
        dense_coordinates(cone, slot)[k * LANES] = 0;
    bits_clear(cone->alive, slot);
    bits_clear(cone->unconfirmed, slot);
    return indices_push(&cone->vacant, slot);
}

static void mark_incident(struct dense_cone *cone, uint32_t constraint)
{
    for (size_t w = 0; w < bits_words(cone->slot_count); w++)
        for (uint64_t rest = cone->alive[w] & ~cone->positive[w]; rest; rest &= rest - 1)
            set_incident(cone, 64 * w + bits_lowest(rest), constraint);
}

hw_status dense_cut_by_signs(struct dense_cone *cone, dense_crossing *cross)
{
    const uint32_t constraint = (uint32_t)cone->base.labels.count - 1;
    TRY(reserve_constraints(cone));
    struct indices *removed = &cone->sought;
    const uint32_t *kept;
    size_t created = 0;
    TRY(RESERVE(removed->at, removed->capacity, cone->slot_count));
    removed->count = bits_list(cone->negative, bits_words(cone->slot_count), removed->at);
    TRY(dense_find_neighbours(cone, cone->positive));
    for (size_t i = 0; i < removed->count; i++)
        created += dense_neighbours(cone, i, &kept);
    cone->removals += removed->count;

    if (created > cone->vacant.count)
        TRY(reserve_slots(cone, cone->slot_count + created - cone->vacant.count));
    for (size_t i = 0; i < removed->count; i++)
        for (size_t k = dense_neighbours(cone, i, &kept); k-- > 0;) {
            uint32_t slot;
            TRY(cross(cone, removed->at[i], kept[k], &slot));
            share_constraints(cone, slot, removed->at[i], kept[k]);
        }
    for (size_t i = 0; i < removed->count; i++)
        TRY(remove_generator(cone, removed->at[i]));
    mark_incident(cone, constraint);
    return HW_OK;
}

static hw_status cut(struct cone *base, uint32_t generator, bool *removed)
{
    (void)generator;
    struct dense_cone *cone = (struct dense_cone *)base;
    *removed = classify(cone, cone_constraint(base, (uint32_t)base->labels.count - 1));
    return *removed ? dense_cut_by_signs(cone, cross_edge) : HW_OK;
}

hw_status dense_restore(struct dense_cone *cone, const struct numbers *generators,
                        const double *doubts)
{
    const size_t size = cone->base.size, count = generators->count / size;
    for (uint32_t slot = 0; slot < cone->slot_count; slot++)
        TRY(remove_generator(cone, slot));
    TRY(reserve_constraints(cone));
    TRY(reserve_slots(cone, count + size));
    for (size_t i = 0; i < count; i++) {
        uint32_t slot;
        copy_vector(cone->scratch, generators->at + i * size, size);
        TRY(add_generator(cone, &slot));
        TRY(cone_set_doubt(&cone->base, slot, generators->at + i * size, doubts[i]));
        if (doubts[i] == 0)
            bits_clear(cone->unconfirmed, slot);
    }
    for (uint32_t c = 0; c < cone->base.labels.count; c++) {
        classify(cone, cone_constraint(&cone->base, c));
        mark_incident(cone, c);
    }
    cone->in_doubt = true;
    return HW_OK;
}

/* A wrong sign leaves a hole or a fold in the graph. In a sound one each generator has at least
 * size - 1 neighbours, and a simple one has exactly as many. */
static hw_status check_degrees(struct dense_cone *cone, const struct lists *incidence)
{
    const size_t least = cone->base.size - 1;
    const uint32_t *neighbours;
    for (uint32_t slot = 0, index = 0; slot < cone->slot_count && !cone->base.misfit;) {
        for (cone->sought.count = 0;
             slot < cone->slot_count && cone->sought.count < CHECKED_AT_ONCE; slot++)
            if (bits_has(cone->alive, slot))
                TRY(indices_push(&cone->sought, slot));
        TRY(dense_find_neighbours(cone, cone->alive));
        for (size_t i = 0; i < cone->sought.count; i++) {
            const size_t degree = dense_neighbours(cone, i, &neighbours);
            const bool simple = lists_size(incidence, index++) == least;
            cone->base.misfit |= degree < least || (simple && degree > least);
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
    if (cone->in_doubt)
        TRY(check_degrees(cone, &result->incidence));
    aligned_free(cone->blocks);
    cone->blocks = NULL;
    return HW_OK;
}

static void release(struct cone *base)
{
    struct dense_cone *cone = (struct dense_cone *)base;
    void *arrays[] = {cone->blocks,   cone->round_off, cone->slacks,      cone->rows,
                      cone->columns,  cone->alive,     cone->unconfirmed, cone->queued,
                      cone->negative, cone->positive,  cone->heights};
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        aligned_free(arrays[i]);
    free(cone->vacant.at);
    free(cone->queue.at);
    dense_free_searches(cone);
}

const struct cone_methods dense_methods = {sizeof(struct dense_cone),
                                           start,
                                           next_unconfirmed,
                                           get_generator,
                                           survey,
                                           incident,
                                           cut,
                                           describe,
                                           release};
