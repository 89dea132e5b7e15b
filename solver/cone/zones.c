/* The zones are the leaves of a binary tree of planes, each of which halves the load below it. A
 * zone's cone shares the records and the constraints of the whole, and has a range of each to add
 * to. What it leaves of these ranges stays unused. The number of zones depends on the cone alone,
 * and never on the number of threads. */
#include "solver/cone/zones.h"

#include "lib/base/random.h"
#include "lib/base/status.h"
#include "solver/cone/simplicial.h"

#include <stdlib.h>

enum {
    MOST_DEPTH = 4,
    MOST_ZONES = 1 << MOST_DEPTH,
    LARGEST_SIZE = 7,
    MOST_SAMPLES = 4096, /* of generators, which place the planes */
    DIRECTIONS_TRIED = 3,
    SPARE_SLOTS = 256 /* a cut needs its new slots before it frees the old ones */
};

/* Beyond space, the generators for each constraint still grow a little with their number. */
static const double GROWTH_MARGIN = 1.25;

struct zone {
    const struct zones *zones;
    size_t leaf, load;
    struct indices generators;
    size_t first_slot, slot_end, first_constraint;
    struct simplicial *cone; /* once it was entered */
};

struct zones {
    struct simplicial *whole;
    size_t count;
    double normals[MOST_ZONES][LARGEST_SIZE], levels[MOST_ZONES]; /* of the nodes from 1 on */
    struct zone at[MOST_ZONES];
};

struct sample {
    const double *constraint;
    double level;
    size_t load;
};

/* With this many, two zones defer a fifth of their cuts in space, a third in four dimensions and
 * over half in five. More would leave too much of the work before the zones. */
size_t zones_least_generators(const struct cone *cone)
{
    static const size_t least[LARGEST_SIZE + 1] = {[4] = 2048, 24576, 73728, 294912};
    return cone->regime == REGIME_SIMPLICIAL && !cone->keeps_error_bounds && cone->size >= 4 &&
                   cone->size <= LARGEST_SIZE
               ? least[cone->size]
               : SIZE_MAX;
}

static double level_of(const double *normal, const double *constraint, size_t size)
{
    return dot(normal, constraint, size) / sqrt(dot(constraint, constraint, size));
}

static size_t leaf_of(const struct zones *zones, const double *constraint)
{
    size_t node = 1;
    while (node < zones->count)
        node = 2 * node + (level_of(zones->normals[node], constraint, zones->whole->base.size) >=
                           zones->levels[node]);
    return node - zones->count;
}

static bool holds(const void *context, const double *constraint)
{
    const struct zone *zone = context;
    return leaf_of(zone->zones, constraint) == zone->leaf;
}

static int compare_levels(const void *left, const void *right)
{
    const struct sample *a = left, *b = right;
    return (a->level > b->level) - (a->level < b->level);
}

/* Of some random directions, takes the one along which the samples spread most. */
static void choose_normal(const struct sample *samples, size_t count, size_t size, uint64_t *random,
                          double *normal)
{
    double most = -1;
    for (int trial = 0; trial < DIRECTIONS_TRIED; trial++) {
        double direction[LARGEST_SIZE] = {0}, sum = 0, squares = 0;
        for (size_t k = 1; k < size; k++)
            direction[k] = random_unit(random) - 0.5;
        normalize(direction, size);
        for (size_t i = 0; i < count; i++) {
            const double level = level_of(direction, samples[i].constraint, size);
            sum += level;
            squares += level * level;
        }
        const double spread = larger(0, squares * (double)count - sum * sum);
        if (spread > most) {
            most = spread;
            copy_vector(normal, direction, size);
        }
    }
}

/* The plane lies at a sample's own level, so the order of equal samples changes nothing. */
static void split(struct zones *zones, size_t node, struct sample *samples, size_t count,
                  uint64_t *random)
{
    const size_t size = zones->whole->base.size;
    if (node >= zones->count || count == 0)
        return;
    choose_normal(samples, count, size, random, zones->normals[node]);
    size_t total = 0, below = 0, middle = 0;
    for (size_t i = 0; i < count; i++) {
        samples[i].level = level_of(zones->normals[node], samples[i].constraint, size);
        total += samples[i].load;
    }
    qsort(samples, count, sizeof *samples, compare_levels);
    while (middle + 1 < count && 2 * (below += samples[middle].load) <= total)
        middle++;
    while (middle > 0 && samples[middle - 1].level == samples[middle].level)
        middle--;
    zones->levels[node] = samples[middle].level;
    split(zones, 2 * node, samples, middle, random);
    split(zones, 2 * node + 1, samples + middle, count - middle, random);
}

static hw_status place_planes(struct zones *zones, struct zone_load load, unsigned round)
{
    const struct simplicial *whole = zones->whole;
    const size_t step = (whole->created.count + MOST_SAMPLES - 1) / MOST_SAMPLES;
    const size_t count = whole->created.count / step;
    uint64_t random = scramble(round);
    struct sample *samples = allocate(count, sizeof *samples);
    if (!samples)
        return HW_ERROR_MEMORY;
    for (size_t i = 0; i < count; i++) {
        const uint32_t generator = whole->created.at[i * step];
        const uint32_t corner =
            simplicial_constraints(whole, generator)[i % (whole->base.size - 1)];
        samples[i] = (struct sample){.constraint = cone_constraint(&whole->base, corner),
                                     .load = load.of(load.context, generator)};
    }
    split(zones, 1, samples, count, &random);
    free(samples);
    return HW_OK;
}

/* Moves each unconfirmed generator, once, from the queue to the list `created`. */
static hw_status gather_unconfirmed(struct simplicial *whole)
{
    size_t kept = 0;
    for (size_t i = 0; i < whole->created.count; i++) {
        uint8_t *flags = &whole->flags[whole->created.at[i]];
        if (!(*flags & GENERATOR_QUEUED))
            TRY(indices_push(&whole->queue, whole->created.at[i]));
        *flags |= GENERATOR_QUEUED;
    }
    TRY(RESERVE(whole->created.at, whole->created.capacity, whole->queue.count));
    for (size_t i = whole->queue_start; i < whole->queue.count; i++) {
        const uint32_t generator = whole->queue.at[i];
        whole->flags[generator] &= (uint8_t)~GENERATOR_QUEUED;
        if (whole->flags[generator] & GENERATOR_UNCONFIRMED)
            whole->created.at[kept++] = generator;
    }
    whole->created.count = kept;
    whole->queue.count = whole->queue_start = 0;
    return HW_OK;
}

static hw_status deal_generators(struct zones *zones, struct zone_load load)
{
    struct simplicial *whole = zones->whole;
    size_t kept = 0;
    for (size_t i = 0; i < whole->created.count; i++) {
        const uint32_t generator = whole->created.at[i];
        const uint32_t *constraints = simplicial_constraints(whole, generator);
        struct zone *zone =
            &zones->at[leaf_of(zones, cone_constraint(&whole->base, constraints[0]))];
        size_t held = 1;
        while (held + 1 < whole->base.size &&
               holds(zone, cone_constraint(&whole->base, constraints[held])))
            held++;
        if (held + 1 < whole->base.size) {
            whole->created.at[kept++] = generator;
            continue;
        }
        zone->load += load.of(load.context, generator);
        TRY(indices_push(&zone->generators, generator));
    }
    whole->created.count = kept;
    return HW_OK;
}

/* By Euler's relation, a cut in space adds at most two generators. */
static hw_status reserve_ranges(struct zones *zones)
{
    struct simplicial *whole = zones->whole;
    struct cone *base = &whole->base;
    const double slots_per_cut =
        base->size == 4 ? 2 : GROWTH_MARGIN * (double)base->generator_count / (double)whole->cuts;
    size_t slots = whole->slot_count, constraints = base->labels.count;
    for (struct zone *zone = zones->at; zone < zones->at + zones->count; zone++) {
        const double needed = slots_per_cut * (double)zone->load + SPARE_SLOTS;
        if ((double)slots + needed >= NO_INDEX ||
            (double)constraints + (double)zone->load >= NO_INDEX)
            return HW_ERROR_MEMORY;
        zone->first_slot = slots;
        zone->slot_end = slots += (size_t)needed;
        zone->first_constraint = constraints;
        constraints += zone->load;
    }
    TRY(simplicial_reserve(whole, slots));
    TRY(RESERVE(base->constraints.at, base->constraints.capacity, constraints * base->size));
    TRY(RESERVE(base->labels.at, base->labels.capacity, constraints));
    whole->slot_count = slots;
    base->labels.count = constraints;
    base->constraints.count = constraints * base->size;
    return HW_OK;
}

hw_status zones_open(struct cone *cone, struct zone_load load, unsigned round,
                     struct zones **result)
{
    struct zones *zones = *result = allocate(1, sizeof *zones);
    if (!zones)
        return HW_ERROR_MEMORY;
    zones->whole = (struct simplicial *)cone;
    TRY(gather_unconfirmed(zones->whole));
    if (zones->whole->created.count == 0)
        return HW_OK;
    const size_t most = zones->whole->created.count / (zones_least_generators(cone) / 2);
    for (zones->count = 2; 2 * zones->count <= most && zones->count < MOST_ZONES;)
        zones->count *= 2;
    for (size_t leaf = 0; leaf < zones->count; leaf++)
        zones->at[leaf] = (struct zone){.zones = zones, .leaf = leaf};
    TRY(place_planes(zones, load, round));
    TRY(deal_generators(zones, load));
    return reserve_ranges(zones);
}

size_t zones_count(const struct zones *zones)
{
    return zones->count;
}

size_t zones_slot_count(const struct zones *zones)
{
    return zones->whole->slot_count;
}

hw_status zones_enter(struct zones *zones, size_t leaf, struct cone **result)
{
    const struct simplicial *whole = zones->whole;
    struct zone *zone = &zones->at[leaf];
    struct simplicial *cone = zone->cone = allocate(1, sizeof *cone);
    if (!cone)
        return HW_ERROR_MEMORY;
    *cone =
        (struct simplicial){.base = whole->base,
                            .records = whole->records,
                            .flags = whole->flags,
                            .slot_count = zone->first_slot,
                            .slot_capacity = zone->slot_end,
                            .created = zone->generators,
                            .zone = {.holds = holds,
                                     .context = zone,
                                     .first_constraint = (uint32_t)zones->at[0].first_constraint}};
    zone->generators = (struct indices){0};
    cone->base.labels.count = zone->first_constraint;
    cone->base.constraints.count = zone->first_constraint * cone->base.size;
    cone->base.arena = (struct arena){0};
    cone->base.workers = NULL;
    cone->base.monitor = NULL;
    cone->base.error = NULL;
    cone->base.grows_evenly = false;
    *result = &cone->base;
    return cofactors_create(cone->base.size, &cone->base.arena, &cone->cofactors);
}

static hw_status take_back(struct simplicial *whole, const struct simplicial *cone, size_t before)
{
    whole->base.generator_count += cone->base.generator_count - before;
    whole->cuts += cone->cuts;
    for (size_t i = 0; i < cone->zone.deferred.count; i++)
        TRY(indices_push(&whole->created, cone->zone.deferred.at[i]));
    for (size_t i = 0; i < cone->vacant.count; i++)
        TRY(indices_push(&whole->vacant, cone->vacant.at[i]));
    return HW_OK;
}

hw_status zones_close(struct zones *zones)
{
    hw_status status = HW_OK;
    const size_t before = zones ? zones->whole->base.generator_count : 0;
    for (size_t leaf = 0; zones && leaf < zones->count; leaf++) {
        struct simplicial *cone = zones->at[leaf].cone;
        free(zones->at[leaf].generators.at);
        if (!cone)
            continue;
        if (status == HW_OK)
            status = take_back(zones->whole, cone, before);
        simplicial_free_scratch(cone);
        arena_free(&cone->base.arena);
        free(cone);
    }
    free(zones);
    return status;
}
