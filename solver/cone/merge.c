/* Finishes a simplicial cone by merging the generators that coincide to round-off. For a hull,
 * these are the coplanar simplices that make up one facet.
 *
 * The cofactors of a simplex are its plane times its area. So their sum over a region of
 * simplices is a valid inequality that thin simplices cannot tilt, and its slack on a vertex
 * measures how far the region bulges. A region starts from the largest simplex that is left, and
 * grows for as long as those slacks stay at round-off.
 *
 * Where the noise is near that threshold, some simplices of a facet may merge and others not, and
 * what is left is no polytope. So after a close decision each region must be convex, and the face
 * lattice is checked. The vertices of each facet that fails move on to the next of a few other
 * thresholds, and all is merged again. The last threshold is zero, with exact signs, which always
 * gives a polytope. */
#include "solver/cone/merge.h"

#include "lib/base/double_double.h"
#include "lib/base/status.h"
#include "lib/base/tolerance.h"
#include "lib/base/union_find.h"
#include "solver/cone/last_cut.h"
#include "solver/cone/lattice.h"
#include "solver/cone/prune.h"

#include <stdlib.h>

/* Two generators whose cosine is below this are the opposite sides of a thin body. */
static const double OPPOSITE = -0.5;

/* The thresholds, as multiples of the usual one. After so many rounds, all have the last. */
static const double THRESHOLDS[] = {1, MERGE_WIDENING, MERGE_WIDENING *MERGE_WIDENING,
                                    MERGE_NARROWING, 0};
enum { EXACT = COUNT_OF(THRESHOLDS) - 1, MOST_ROUNDS = 3 * EXACT };

struct seed {
    double weight;
    uint32_t generator;
};

struct merger {
    struct simplicial *cone;
    struct double_description *result;
    const bool *flat;     /* for each slot: whether it nearly coincides with a neighbour */
    uint32_t *taken;      /* for each slot: 1 + the region that has it, or 0 */
    uint32_t *reached_by; /* for each slot: 1 + the last region that reached it */
    uint32_t *held_by;    /* for each constraint: 1 + the last region that held it */
    uint32_t *original;   /* for each constraint: the first that differs from it by noise alone */
    struct indices reached;
    struct compensated_sum *sum, *constraint_sum; /* over the region */
    double *trial;
    size_t visits;   /* of generators, by all regions */
    uint8_t *stages; /* for each constraint: its place in THRESHOLDS */
    uint32_t seed;   /* of the region */
    bool merged;     /* whether anything was */
    size_t close;    /* how many decisions were */
    bool *moving;    /* for each constraint: whether it lies on a faulty facet */
    size_t faults;
    struct cofactors cofactors;
};

/* The furthest that the constraints of a generator have moved on. */
static uint8_t stage_of(const struct merger *merger, uint32_t generator)
{
    uint8_t stage = 0;
    for (size_t i = 0; i + 1 < merger->cone->base.size; i++) {
        const uint8_t own = merger->stages[simplicial_constraints(merger->cone, generator)[i]];
        stage = own > stage ? own : stage;
    }
    return stage;
}

static bool are_duplicates(const struct merger *merger, uint32_t a, uint32_t b)
{
    const struct cone *cone = &merger->cone->base;
    const double share = smaller(THRESHOLDS[merger->stages[a]], THRESHOLDS[merger->stages[b]]);
    for (size_t k = 0; k < cone->size; k++)
        if (fabs(cone_constraint(cone, a)[k] - cone_constraint(cone, b)[k]) >
            2 * share * COPLANAR_SLACK * cone->noise[k])
            return false;
    return true;
}

/* Identifies constraints that differ by noise alone, such as a point that was given twice.
 * Otherwise each would get only some of the generators that lie on both. Such a pair always lies on
 * a common thin generator, so only the flagged generators are searched. */
static void find_duplicates(struct merger *merger)
{
    const struct simplicial *cone = merger->cone;
    for (uint32_t c = 0; c < cone->base.labels.count; c++)
        merger->original[c] = c;
    for (uint32_t g = 0; g < cone->slot_count; g++)
        for (size_t i = 1; merger->flat[g] && i + 1 < cone->base.size; i++)
            for (size_t j = 0; j < i; j++) {
                const uint32_t a = set_of(merger->original, simplicial_constraints(cone, g)[i]),
                               b = set_of(merger->original, simplicial_constraints(cone, g)[j]);
                if (a != b && are_duplicates(merger, a, b)) {
                    unite(merger->original, a, b);
                    merger->merged = true;
                }
            }
}

static bool is_within(struct merger *merger, double slack, double tolerance)
{
    merger->close += slack > tolerance && slack < MERGE_NEAR_THRESHOLD * tolerance;
    return slack <= tolerance;
}

static bool coincides_with_seed(const struct merger *merger, uint32_t generator)
{
    struct cone *cone = &merger->cone->base;
    for (size_t i = 0; i + 1 < cone->size; i++)
        if (cone_exact_slack(
                cone, merger->seed,
                cone_constraint(cone, simplicial_constraints(merger->cone, generator)[i])) != 0)
            return false;
    return true;
}

static bool lies_on(struct merger *merger, uint32_t constraint, double tolerance)
{
    const struct cone *cone = &merger->cone->base;
    const double *h = cone_constraint(cone, constraint);
    return is_within(merger, dot(merger->trial, h, cone->size),
                     tolerance * constraint_size(h, cone->size));
}

/* Whether the region stays flat with this generator. One that another region has taken adds nothing
 * to the sum, but the search passes through it to reach the thin ones behind it. No slack is
 * negative, so the mean slack of the constraints so far is tested in place of each of them. */
static bool may_join(struct merger *merger, uint32_t generator)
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
    const uint8_t own = stage_of(merger, generator), first = stage_of(merger, merger->seed),
                  stage = own > first ? own : first;
    const double tolerance = (stage == EXACT ? 1 : THRESHOLDS[stage]) * COPLANAR_SLACK *
                             cone_round_off(&cone->base, merger->trial);
    for (size_t i = 0; i + 1 < size; i++)
        if (!lies_on(merger, simplicial_constraints(cone, generator)[i], tolerance))
            return false;
    if (stage == EXACT) {
        const bool coincides = coincides_with_seed(merger, generator);
        merger->close += !coincides;
        return coincides;
    }
    struct compensated_sum slack = {0};
    double extent = (double)held;
    for (size_t k = 0; k < size; k++) {
        const double_double sum =
            dd_sum(merger->constraint_sum[k].plain, merger->constraint_sum[k].errors);
        compensated_add_product(&slack, sum, merger->trial[k]);
        extent = larger(extent, fabs(sum.high));
    }
    return is_within(merger, compensated_value(slack), tolerance * extent);
}

static hw_status join(struct merger *merger, uint32_t generator, uint32_t region)
{
    const struct simplicial *cone = merger->cone;
    const size_t size = cone->base.size;
    merger->reached_by[generator] = region;
    TRY(indices_push(&merger->reached, generator));
    if (merger->taken[generator])
        return HW_OK;
    merger->taken[generator] = region;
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

/* Whether the last region has vertices well on both sides of the plane through the centre and the
 * ridge of a generator that lacks constraint i. Each slack is the volume of a simplex. */
static bool straddles(const struct merger *merger, uint32_t generator, size_t i, double least)
{
    const struct cone *cone = &merger->cone->base;
    const struct lists *regions = &merger->result->incidence;
    for (size_t j = 0; j + 1 < cone->size; j++)
        merger->cofactors.rows[j] =
            j == i ? cone->centre
                   : cone_constraint(cone, simplicial_constraints(merger->cone, generator)[j]);
    if (!(cofactors_estimate(&merger->cofactors, merger->trial) * (double)cone->size < least))
        cofactors_exact(&merger->cofactors, merger->trial);
    bool above = false, below = false;
    for (size_t j = 0; j < lists_size(regions, regions->count - 1); j++) {
        const double slack =
            dot(merger->trial, cone_constraint(cone, lists_at(regions, regions->count - 1)[j]),
                cone->size);
        above |= slack > least;
        below |= slack < -least;
    }
    return above && below;
}

/* A region can only have a notch where the generator next to it is nearly coplanar too. Its hull
 * would then overlap that one. */
static bool is_convex(const struct merger *merger, uint32_t region)
{
    const struct simplicial *cone = merger->cone;
    const size_t size = cone->base.size;
    const double *plane = merger->result->generators.at + (region - 1) * size;
    const double height = dot(plane, cone->base.centre, size);
    for (size_t r = 0; r < merger->reached.count; r++) {
        const uint32_t generator = merger->reached.at[r];
        for (size_t i = 0; merger->taken[generator] == region && i + 1 < size; i++) {
            const uint32_t neighbour = simplicial_neighbours(cone, generator)[i];
            bool coplanar = merger->taken[neighbour] != region;
            for (size_t j = 0; coplanar && j + 1 < size; j++)
                coplanar =
                    dot(plane,
                        cone_constraint(&cone->base, simplicial_constraints(cone, neighbour)[j]),
                        size) <= cone->base.thin_share * height;
            if (coplanar && straddles(merger, generator, i, MERGE_NOTCH * height))
                return false;
        }
    }
    return true;
}

static void blame(struct merger *merger, size_t region)
{
    const struct lists *regions = &merger->result->incidence;
    for (size_t i = 0; i < lists_size(regions, region); i++)
        merger->moving[lists_at(regions, region)[i]] = true;
}

static hw_status grow_region(struct merger *merger, uint32_t seed)
{
    const struct simplicial *cone = merger->cone;
    const size_t size = cone->base.size;
    const uint32_t region = (uint32_t)merger->result->incidence.count + 1;
    for (size_t k = 0; k < size; k++)
        merger->sum[k] = merger->constraint_sum[k] = (struct compensated_sum){0};
    merger->reached.count = 0;
    merger->seed = seed;
    const size_t close = merger->close;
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
    merger->merged |= merger->reached.count > 1;
    for (size_t k = 0; k < size; k++)
        merger->trial[k] = compensated_value(merger->sum[k]);
    TRY(numbers_append(&merger->result->generators, merger->trial, size));
    TRY(lists_close(&merger->result->incidence));
    if (merger->close > close && merger->reached.count > 1 && size > 3 &&
        !is_convex(merger, region)) {
        merger->faults++;
        blame(merger, region - 1);
    }
    return HW_OK;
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

/* The incidence that the finished cone would have before it is pruned. In place of its coordinates,
 * each generator has its number. */
static hw_status list_incidence(const struct merger *merger, struct double_description *whole,
                                bool *suspects)
{
    const struct simplicial *cone = merger->cone;
    const struct lists *regions = &merger->result->incidence;
    const size_t size = whole->size;
    for (size_t r = 0; r < regions->count; r++) {
        suspects[r] = lists_size(regions, r) + 1 != size;
        for (size_t i = 0; i < lists_size(regions, r); i++)
            TRY(indices_push(&whole->incidence.items, lists_at(regions, r)[i]));
        TRY(lists_close(&whole->incidence));
    }
    for (uint32_t g = 0; g < cone->slot_count; g++) {
        if (!(cone->flags[g] & GENERATOR_ALIVE) || merger->flat[g])
            continue;
        for (size_t i = 0; i + 1 < size; i++)
            TRY(indices_push(&whole->incidence.items,
                             set_of(merger->original, simplicial_constraints(cone, g)[i])));
        TRY(lists_close(&whole->incidence));
    }
    if (!(whole->generators.at = allocate(whole->incidence.count, size * sizeof(double))))
        return HW_ERROR_MEMORY;
    for (size_t g = 0; g < whole->incidence.count; g++)
        whole->generators.at[g * size] = (double)g;
    for (uint32_t c = 0; c < cone->base.labels.count; c++)
        TRY(indices_push(&whole->labels, c));
    return numbers_append(&whole->constraints, cone->base.constraints.at,
                          cone->base.constraints.count);
}

/* A faulty region is blamed with the constraints that pruning took from it. */
static hw_status check_lattice(struct merger *merger, struct arena *arena)
{
    struct double_description whole = {.size = merger->cone->base.size};
    bool *suspects, *faulty;
    ARENA_NEW(arena, suspects, merger->cone->slot_count);
    ARENA_NEW(arena, faulty, merger->cone->slot_count);
    hw_status status = arena->failed ? HW_ERROR_MEMORY : list_incidence(merger, &whole, suspects);
    if (status == HW_OK)
        status = prune(&whole, suspects);
    if (status == HW_OK)
        status = lattice_check(&whole, faulty, &merger->faults);
    for (size_t g = 0; status == HW_OK && g < whole.incidence.count; g++) {
        const size_t region = (size_t)whole.generators.at[g * whole.size];
        for (size_t i = 0; faulty[g] && i < lists_size(&whole.incidence, g); i++)
            merger->moving[whole.labels.at[lists_at(&whole.incidence, g)[i]]] = true;
        if (faulty[g] && region < merger->result->incidence.count)
            blame(merger, region);
    }
    double_description_free(&whole);
    return status;
}

/* A polygon is one whichever of its edges merge. */
static hw_status merge_once(struct merger *merger, struct arena *arena)
{
    struct double_description *result = merger->result;
    const struct cone *cone = &merger->cone->base;
    result->generators.count = result->incidence.count = result->incidence.items.count = 0;
    merger->merged = false;
    merger->faults = merger->close = 0;
    if (!ARENA_NEW(arena, merger->moving, cone->labels.count))
        return HW_ERROR_MEMORY;
    find_duplicates(merger);
    TRY(grow_regions(merger, arena));
    if (!merger->faults && merger->merged && merger->close && cone->size > 3)
        TRY(check_lattice(merger, arena));
    for (uint32_t c = 0; merger->faults && c < cone->labels.count; c++)
        if (merger->moving[set_of(merger->original, c)] && merger->stages[c] < EXACT)
            merger->stages[c]++;
    return HW_OK;
}

hw_status merge_flat(struct simplicial *cone, const bool *flat, uint32_t *original,
                     struct double_description *result)
{
    struct arena arena = {0};
    struct merger merger = {.cone = cone, .result = result, .flat = flat, .faults = 1};
    merger.original = original;
    ARENA_NEW(&arena, merger.stages, cone->base.labels.count);
    hw_status status = cofactors_create(cone->base.size, &arena, &merger.cofactors);
    for (size_t round = 0; round <= MOST_ROUNDS && merger.faults && status == HW_OK; round++) {
        struct arena scratch = {0};
        if (round == MOST_ROUNDS)
            memset(merger.stages, EXACT, cone->base.labels.count);
        status = merge_once(&merger, &scratch);
        arena_free(&scratch);
    }
    cofactors_free(&merger.cofactors);
    arena_free(&arena);
    free(merger.reached.at);
    return status;
}
