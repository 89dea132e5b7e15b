/* Finishes a simplicial cone by merging the generators that coincide to round-off. For a hull,
 * these are the coplanar simplices that make up one facet.
 *
 * The cofactors of a simplex are its plane times its area. So their sum over a region of
 * simplices is a valid inequality that thin simplices cannot tilt, and its slack on a vertex
 * measures how far the region bulges. A region starts from the largest simplex that is left, and
 * grows for as long as those slacks stay at round-off. */
#include "solver/cone/merge.h"

#include "lib/base/double_double.h"
#include "lib/base/status.h"
#include "lib/base/tolerance.h"
#include "lib/base/union_find.h"

#include <stdlib.h>

/* Two generators whose cosine is below this are the opposite sides of a thin body. */
static const double OPPOSITE = -0.5;

struct seed {
    double weight;
    uint32_t generator;
};

struct merger {
    struct simplicial *cone;
    struct double_description *result;
    const bool *flat;     /* for each slot: whether it nearly coincides with a neighbour */
    bool *taken;          /* for each slot: whether a region has it */
    uint32_t *reached_by; /* for each slot: 1 + the last region that reached it */
    uint32_t *held_by;    /* for each constraint: 1 + the last region that held it */
    uint32_t *original;   /* for each constraint: the first that differs from it by noise alone */
    struct indices reached;
    struct compensated_sum *sum, *constraint_sum; /* over the region */
    double *trial;
    size_t visits; /* of generators, by all regions */
};

static bool are_duplicates(const struct cone *cone, uint32_t a, uint32_t b)
{
    for (size_t k = 0; k < cone->size; k++)
        if (fabs(cone_constraint(cone, a)[k] - cone_constraint(cone, b)[k]) >
            2 * COPLANAR_SLACK * cone->noise[k])
            return false;
    return true;
}

/* Identifies constraints that differ by noise alone, such as a point that was given twice.
 * Otherwise each would get only some of the generators that lie on both. Such a pair always lies on
 * a common thin generator, so only the flagged generators are searched. */
static void find_duplicates(const struct merger *merger)
{
    const struct simplicial *cone = merger->cone;
    for (uint32_t c = 0; c < cone->base.labels.count; c++)
        merger->original[c] = c;
    for (uint32_t g = 0; g < cone->slot_count; g++)
        for (size_t i = 1; merger->flat[g] && i + 1 < cone->base.size; i++)
            for (size_t j = 0; j < i; j++) {
                const uint32_t a = set_of(merger->original, simplicial_constraints(cone, g)[i]),
                               b = set_of(merger->original, simplicial_constraints(cone, g)[j]);
                if (a != b && are_duplicates(&cone->base, a, b))
                    unite(merger->original, a, b);
            }
}

static bool lies_on(const struct merger *merger, uint32_t constraint, double tolerance)
{
    const struct cone *cone = &merger->cone->base;
    const double *h = cone_constraint(cone, constraint);
    return dot(merger->trial, h, cone->size) <= tolerance * constraint_size(h, cone->size);
}

/* Whether the region stays flat with this generator. One that another region has taken adds nothing
 * to the sum, but the search passes through it to reach the thin ones behind it. No slack is
 * negative, so the mean slack of the constraints so far is tested in place of each of them. */
static bool may_join(const struct merger *merger, uint32_t generator)
{
    const struct simplicial *cone = merger->cone;
    const size_t size = cone->base.size;
    const double *g = simplicial_coordinates(cone, generator);
    const struct lists *incidence = &merger->result->incidence;
    const size_t held =
        incidence->items.count - (incidence->count ? incidence->start[incidence->count] : 0);
    for (size_t k = 0; k < size; k++)
        merger->trial[k] = compensated_value(merger->sum[k]);
    if (dot(merger->trial, g, size) < OPPOSITE * norm_two(merger->trial, size) * norm_two(g, size))
        return false;
    if (!merger->taken[generator])
        add_multiple(merger->trial, 1, g, size);
    const double tolerance = COPLANAR_SLACK * cone_round_off(&cone->base, merger->trial);
    for (size_t i = 0; i + 1 < size; i++)
        if (!lies_on(merger, simplicial_constraints(cone, generator)[i], tolerance))
            return false;
    struct compensated_sum slack = {0};
    double extent = (double)held;
    for (size_t k = 0; k < size; k++) {
        const double_double sum =
            dd_sum(merger->constraint_sum[k].plain, merger->constraint_sum[k].errors);
        compensated_add_product(&slack, sum, merger->trial[k]);
        extent = larger(extent, fabs(sum.high));
    }
    return compensated_value(slack) <= tolerance * extent;
}

static hw_status join(struct merger *merger, uint32_t generator, uint32_t region)
{
    const struct simplicial *cone = merger->cone;
    const size_t size = cone->base.size;
    merger->reached_by[generator] = region;
    TRY(indices_push(&merger->reached, generator));
    if (merger->taken[generator])
        return HW_OK;
    merger->taken[generator] = true;
    for (size_t k = 0; k < size; k++)
        compensated_add(&merger->sum[k], simplicial_coordinates(cone, generator)[k]);
    for (size_t i = 0; i + 1 < size; i++) {
        const uint32_t constraint =
            set_of(merger->original, simplicial_constraints(cone, generator)[i]);
        if (merger->held_by[constraint] == region)
            continue;
        merger->held_by[constraint] = region;
        TRY(indices_push(&merger->result->incidence.items, constraint));
        for (size_t k = 0; k < size; k++)
            compensated_add(&merger->constraint_sum[k],
                            cone_constraint(&cone->base, constraint)[k]);
    }
    return HW_OK;
}

static hw_status grow_region(struct merger *merger, uint32_t seed)
{
    const struct simplicial *cone = merger->cone;
    const size_t size = cone->base.size;
    const uint32_t region = (uint32_t)merger->result->incidence.count + 1;
    for (size_t k = 0; k < size; k++)
        merger->sum[k] = merger->constraint_sum[k] = (struct compensated_sum){0};
    merger->reached.count = 0;
    TRY(join(merger, seed, region));
    for (size_t next = 0; next < merger->reached.count; next++) {
        TRY(monitor_check_pass(merger->visits++));
        for (size_t i = 0; i + 1 < size; i++) {
            const uint32_t neighbour = simplicial_neighbours(cone, merger->reached.at[next])[i];
            if (merger->flat[neighbour] && merger->reached_by[neighbour] != region &&
                may_join(merger, neighbour))
                TRY(join(merger, neighbour, region));
        }
    }
    for (size_t k = 0; k < size; k++)
        merger->trial[k] = compensated_value(merger->sum[k]);
    TRY(numbers_append(&merger->result->generators, merger->trial, size));
    return lists_close(&merger->result->incidence);
}

static int compare_seeds(const void *left, const void *right)
{
    const struct seed *a = left, *b = right;
    return a->weight != b->weight ? (a->weight < b->weight) - (a->weight > b->weight)
                                  : compare_indices(&a->generator, &b->generator);
}

static hw_status grow_regions(struct merger *merger, struct arena *arena)
{
    struct simplicial *cone = merger->cone;
    const size_t size = cone->base.size;
    size_t count = 0;
    for (size_t g = 0; g < cone->slot_count; g++)
        count += merger->flat[g];
    struct seed *seeds;
    ARENA_NEW(arena, seeds, count);
    ARENA_NEW(arena, merger->taken, cone->slot_count);
    ARENA_NEW(arena, merger->reached_by, cone->slot_count);
    ARENA_NEW(arena, merger->held_by, cone->base.labels.count);
    ARENA_NEW(arena, merger->sum, size);
    ARENA_NEW(arena, merger->constraint_sum, size);
    ARENA_NEW(arena, merger->trial, size);
    if (arena->failed)
        return HW_ERROR_MEMORY;
    count = 0;
    for (uint32_t g = 0; g < cone->slot_count; g++)
        if (merger->flat[g]) {
            TRY(monitor_check_pass(count));
            simplicial_polish(cone, g);
            seeds[count++] = (struct seed){norm_two(simplicial_coordinates(cone, g), size), g};
        }
    qsort(seeds, count, sizeof *seeds, compare_seeds);
    for (size_t i = 0; i < count; i++)
        if (!merger->taken[seeds[i].generator])
            TRY(grow_region(merger, seeds[i].generator));
    return HW_OK;
}

hw_status merge_flat(struct simplicial *cone, const bool *flat, uint32_t *original,
                     struct double_description *result)
{
    struct arena arena = {0};
    struct merger merger = {.cone = cone, .result = result, .flat = flat};
    merger.original = original;
    find_duplicates(&merger);
    const hw_status status = grow_regions(&merger, &arena);
    arena_free(&arena);
    free(merger.reached.at);
    return status;
}
