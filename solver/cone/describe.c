/* Turns a finished simplicial cone into a double description. Most generators are copied as they
 * are. Those that nearly coincide with a neighbour go to merge.c, and come last.
 *
 * The slots are taken in stretches, which threads share. The coordinates move to the front of the
 * cone's own records, so that a large cone is never held twice. */
#include "solver/cone/merge.h"

#include "lib/base/double_double.h"
#include "lib/base/status.h"
#include "lib/base/tolerance.h"
#include "lib/base/union_find.h"

#include <stdlib.h>

enum { AHEAD = 6 /* slots, whose neighbours are fetched */ };
enum { NEXT_TO_FLAT = 1, INACCURATE = 2 };

struct finishing {
    struct simplicial *cone;
    struct double_description *result;
    uint8_t *findings;  /* for each slot */
    bool *flat;         /* for each slot: whether it nearly coincides with a neighbour */
    uint32_t *original; /* for each constraint: the first that differs from it by noise alone */
    size_t *before;     /* for each stretch: the generators that are copied from earlier ones */
    size_t stretches;
    double screen; /* the slack, on a unit scale, below which neighbours are examined */
};

/* Whether neighbour i almost lies on the one constraint of a generator that it does not share. */
ALWAYS_INLINE bool is_flat_pair(const struct finishing *finishing, uint32_t g, size_t i,
                                size_t size)
{
    const struct simplicial *cone = finishing->cone;
    const double *h = cone->base.constraints.at + record_constraints(cone, g, size)[i] * size;
    const double *other = record_of(cone, record_neighbours(cone, g, size)[i], size);
    return dot(other, h, size) <=
           (finishing->screen * norm_max(other, size) + other[size]) * norm_one(h, size);
}

/* The error bound overstates the error by a factor of about four for each coordinate. So a
 * generator is recomputed exactly only if its bound exceeds the noise by more than that. */
ALWAYS_INLINE void examine(const struct finishing *finishing, size_t first, size_t end, size_t size)
{
    const struct simplicial *cone = finishing->cone;
    const double accepted = ldexp(POINT_NOISE, 2 * (int)size);
    for (uint32_t g = (uint32_t)first; g < end; g++) {
        for (size_t i = 0;
             g + AHEAD < end && cone->flags[g + AHEAD] & GENERATOR_ALIVE && i + 1 < size; i++) {
            const double *other =
                record_of(cone, record_neighbours(cone, g + AHEAD, size)[i], size);
            __builtin_prefetch(other);
            __builtin_prefetch(other + size);
        }
        if (!(cone->flags[g] & GENERATOR_ALIVE))
            continue;
        const double *coordinates = record_of(cone, g, size);
        bool next_to_flat = false;
        for (size_t i = 0; i + 1 < size; i++)
            next_to_flat |= is_flat_pair(finishing, g, i, size);
        finishing->findings[g] =
            (uint8_t)((next_to_flat ? NEXT_TO_FLAT : 0) |
                      (coordinates[size] > accepted * norm_max(coordinates, size) ? INACCURATE
                                                                                  : 0));
    }
}

static void examine_stretch(const void *context, size_t first, size_t end)
{
    const struct finishing *finishing = context;
    FOR_SIZE(finishing->cone->base.size, examine, finishing, first, end);
}

static hw_status flag_flat_pairs(const struct finishing *finishing)
{
    const struct simplicial *cone = finishing->cone;
    TRY(worker_pool_run_stretches(cone->base.workers, cone->slot_count, examine_stretch,
                                  finishing));
    for (uint32_t g = 0; g < cone->slot_count; g++)
        for (size_t i = 0; finishing->findings[g] & NEXT_TO_FLAT && i + 1 < cone->base.size; i++)
            if (is_flat_pair(finishing, g, i, cone->base.size))
                finishing->flat[g] = finishing->flat[simplicial_neighbours(cone, g)[i]] = true;
    return HW_OK;
}

static inline bool is_copied(const struct finishing *finishing, size_t g)
{
    return finishing->cone->flags[g] & GENERATOR_ALIVE & !finishing->flat[g];
}

static hw_status polish_and_count(const struct finishing *finishing)
{
    struct simplicial *cone = finishing->cone;
    for (size_t stretch = 0, count = 0, polished = 0; stretch < finishing->stretches; stretch++) {
        const size_t first = stretch * STRETCH_LENGTH, rest = cone->slot_count - first;
        for (uint32_t g = (uint32_t)first;
             g < first + (rest < STRETCH_LENGTH ? rest : STRETCH_LENGTH); g++) {
            count += is_copied(finishing, g);
            if (finishing->findings[g] & INACCURATE && !finishing->flat[g]) {
                TRY(monitor_check_pass(polished++));
                simplicial_polish(cone, g);
            }
        }
        finishing->before[stretch + 1] = count;
    }
    for (uint32_t c = 0; c < cone->base.labels.count; c++)
        finishing->original[c] = set_of(finishing->original, c);
    return HW_OK;
}

/* Writes the incidence of a stretch, and moves its coordinates to the front of the stretch. */
ALWAYS_INLINE void copy(const struct finishing *finishing, size_t first, size_t end, size_t size)
{
    const struct simplicial *cone = finishing->cone;
    const struct lists *incidence = &finishing->result->incidence;
    double *to = record_of(cone, (uint32_t)first, size);
    size_t place = finishing->before[first / STRETCH_LENGTH];
    for (uint32_t g = (uint32_t)first; g < end; g++) {
        if (!is_copied(finishing, g))
            continue;
        uint32_t *items = incidence->items.at + place * (size - 1);
        for (size_t i = 0; i + 1 < size; i++)
            items[i] = finishing->original[record_constraints(cone, g, size)[i]];
        sort_few_indices(items, size - 1);
        place++;
        incidence->start[place] = place * (size - 1);
        copy_vector(to, record_of(cone, g, size), size);
        to += size;
    }
}

static void copy_stretch(const void *context, size_t first, size_t end)
{
    const struct finishing *finishing = context;
    FOR_SIZE(finishing->cone->base.size, copy, finishing, first, end);
}

static hw_status copy_unmerged(const struct finishing *finishing,
                               const struct double_description *merged)
{
    struct simplicial *cone = finishing->cone;
    struct lists *incidence = &finishing->result->incidence;
    struct numbers *generators = &finishing->result->generators;
    const size_t size = cone->base.size, count = finishing->before[finishing->stretches];
    TRY(RESERVE(incidence->start, incidence->capacity, count + merged->incidence.count + 2));
    TRY(RESERVE(incidence->items.at, incidence->items.capacity,
                count * (size - 1) + merged->incidence.items.count));
    /* A stop must leave the cone whole, so there is none from here on. */
    struct monitor *monitor = monitor_adopt(NULL);
    const hw_status status =
        worker_pool_run_stretches(cone->base.workers, cone->slot_count, copy_stretch, finishing);
    monitor_adopt(monitor);
    TRY(status);
    incidence->start[0] = 0;
    incidence->count = count;
    incidence->items.count = count * (size - 1);
    generators->at = aligned_base(cone->records);
    generators->count = count * size;
    for (size_t stretch = 0; stretch < finishing->stretches; stretch++) {
        const size_t *before = finishing->before + stretch;
        memmove(generators->at + before[0] * size,
                simplicial_coordinates(cone, (uint32_t)stretch * STRETCH_LENGTH),
                (before[1] - before[0]) * size * sizeof(double));
    }
    cone->records = NULL;
    return array_grow(&generators->at, &generators->capacity,
                      generators->count + merged->generators.count, sizeof(double));
}

static hw_status append_merged(const struct double_description *merged,
                               struct double_description *result, bool **suspects)
{
    const struct lists *regions = &merged->incidence;
    if (!(*suspects = allocate(result->incidence.count + regions->count, sizeof **suspects)))
        return HW_ERROR_MEMORY;
    for (size_t r = 0; r < regions->count; r++) {
        (*suspects)[result->incidence.count] = lists_size(regions, r) + 1 != result->size;
        for (size_t i = 0; i < lists_size(regions, r); i++)
            TRY(indices_push(&result->incidence.items, lists_at(regions, r)[i]));
        TRY(lists_close(&result->incidence));
    }
    return numbers_append(&result->generators, merged->generators.at, merged->generators.count);
}

/* The slack of a facet's cofactors on the centre is d! times the volume of their pyramid. */
static double volume_of(const struct cone *cone, const struct numbers *generators)
{
    struct compensated_sum sum = {0};
    for (size_t i = 0; i < generators->count; i += cone->size)
        compensated_add(&sum, dot(generators->at + i, cone->centre, cone->size));
    /* The factorial itself would overflow in many dimensions. */
    double_double volume = dd_divide(dd_sum(sum.plain, sum.errors), dd_of(cone->centre[0]));
    for (size_t k = 2; k < cone->size; k++)
        volume = dd_divide(volume, dd_of((double)k));
    return isfinite(sum.plain) ? volume.high : sum.plain;
}

static hw_status finish(const struct finishing *finishing, struct double_description *merged,
                        bool **suspects)
{
    TRY(flag_flat_pairs(finishing));
    TRY(merge_flat(finishing->cone, finishing->flat, finishing->original, merged));
    TRY(polish_and_count(finishing));
    TRY(copy_unmerged(finishing, merged));
    TRY(append_merged(merged, finishing->result, suspects));
    finishing->result->volume = volume_of(&finishing->cone->base, &finishing->result->generators);
    return HW_OK;
}

hw_status simplicial_describe(struct cone *base, struct double_description *result, bool **suspects)
{
    struct simplicial *cone = (struct simplicial *)base;
    struct arena arena = {0};
    struct double_description merged = {.size = base->size};
    struct finishing finishing = {.cone = cone,
                                  .result = result,
                                  .stretches =
                                      (cone->slot_count + STRETCH_LENGTH - 1) / STRETCH_LENGTH,
                                  .screen = MERGE_SCREEN * norm_one(base->noise, base->size)};
    ARENA_NEW(&arena, finishing.findings, cone->slot_count);
    ARENA_NEW(&arena, finishing.flat, cone->slot_count);
    ARENA_NEW(&arena, finishing.original, base->labels.count);
    ARENA_NEW(&arena, finishing.before, finishing.stretches + 1);
    const hw_status status = arena.failed ? HW_ERROR_MEMORY : finish(&finishing, &merged, suspects);
    double_description_free(&merged);
    arena_free(&arena);
    return status;
}
