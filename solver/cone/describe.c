/* Turns a finished simplicial cone into a double description. Most generators are copied as they
 * are. Those that nearly coincide with a neighbour go to merge.c. */
#include "solver/cone/merge.h"

#include "lib/base/double_double.h"
#include "lib/base/status.h"
#include "lib/base/tolerance.h"
#include "lib/base/union_find.h"

#include <stdlib.h>

struct merger {
    struct simplicial *cone;
    struct double_description *result;
    bool *flat;         /* for each slot: whether it nearly coincides with a neighbour */
    uint32_t *original; /* for each constraint: the first that differs from it by noise alone */
};

/* Flags the neighbours that nearly coincide: one of them almost lies on the one constraint of the
 * other that it does not share. */
static hw_status flag_flat_pairs(const struct merger *merger)
{
    const struct simplicial *cone = merger->cone;
    const size_t size = cone->base.size;
    const double noise = MERGE_SCREEN * norm_one(cone->base.noise, size);
    for (uint32_t g = 0; g < cone->slot_count; g++) {
        TRY(monitor_check_pass(g));
        for (size_t i = 0; (cone->flags[g] & GENERATOR_ALIVE) && i + 1 < size; i++) {
            const uint32_t neighbour = simplicial_neighbours(cone, g)[i];
            const double *h = cone_constraint(&cone->base, simplicial_constraints(cone, g)[i]);
            const double *other = simplicial_coordinates(cone, neighbour);
            if (dot(other, h, size) <=
                (noise * norm_max(other, size) + other[size]) * norm_one(h, size))
                merger->flat[g] = merger->flat[neighbour] = true;
        }
    }
    return HW_OK;
}

/* The error bound overstates the error by a factor of about four for each coordinate. So a
 * generator is recomputed exactly only if its bound exceeds the noise by more than that. */
static hw_status copy_unmerged(const struct merger *merger)
{
    struct simplicial *cone = merger->cone;
    struct double_description *result = merger->result;
    const size_t size = cone->base.size;
    const double accepted = ldexp(POINT_NOISE, 2 * (int)size);
    for (uint32_t g = 0; g < cone->slot_count; g++) {
        TRY(monitor_check_pass(g));
        if (!(cone->flags[g] & GENERATOR_ALIVE) || merger->flat[g])
            continue;
        const double *coordinates = simplicial_coordinates(cone, g);
        if (simplicial_error(cone, g) > accepted * norm_max(coordinates, size))
            simplicial_polish(cone, g);
        TRY(numbers_append(&result->generators, coordinates, size));
        for (size_t i = 0; i + 1 < size; i++)
            TRY(indices_push(&result->incidence.items,
                             set_of(merger->original, simplicial_constraints(cone, g)[i])));
        TRY(lists_close(&result->incidence));
    }
    return HW_OK;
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

hw_status simplicial_describe(struct cone *base, struct double_description *result, bool **suspects)
{
    struct arena arena = {0};
    struct merger merger = {.cone = (struct simplicial *)base, .result = result};
    hw_status status = HW_ERROR_MEMORY;
    ARENA_NEW(&arena, merger.flat, merger.cone->slot_count);
    ARENA_NEW(&arena, merger.original, base->labels.count);
    if (!arena.failed)
        status = flag_flat_pairs(&merger);
    if (status == HW_OK)
        status = merge_flat(merger.cone, merger.flat, merger.original, result);
    const size_t regions = result->incidence.count;
    if (status == HW_OK)
        status = copy_unmerged(&merger);
    arena_free(&arena);
    TRY(status);
    free(merger.cone->records);
    merger.cone->records = NULL;
    result->volume = volume_of(base, &result->generators);
    *suspects = allocate(result->incidence.count, sizeof **suspects);
    if (!*suspects)
        return HW_ERROR_MEMORY;
    for (size_t g = 0; g < regions; g++)
        (*suspects)[g] = lists_size(&result->incidence, g) + 1 != base->size;
    return HW_OK;
}
