/* Quickhull on several threads. The hull first grows evenly until it has enough facets, and is then
 * cut in zones (solver/cone/zones.h), each with an oracle of its own. That leaves the borders
 * between the zones, so further rounds follow with other borders. One thread takes the same steps
 * in turn, and so gives the same result. */
#include "hull/quickhull.h"

#include "solver/cone/last_cut.h"
#include "solver/cone/zones.h"

#include <stdlib.h>

enum {
    POINTS_PER_FACET = 512, /* of the first round; more facets allow more zones */
    LEAST_POINTS_PER_VERTEX = 8,
    LEAST_POINTS = 4096, /* of a round */
    MOST_ROUNDS = 8
};

/* The rounds end when one leaves this share of its points. */
static const double STALLED = 0.8;

struct round {
    const struct quickhull *whole;
    struct zones *zones;
    struct outside *rests; /* of each zone */
    struct monitor *monitor;
};

static size_t load_of(const void *context, uint32_t facet)
{
    const uint32_t *points;
    return outside_of(context, facet, &points);
}

static hw_status cut_zone(void *context, size_t zone, size_t worker)
{
    const struct round *round = context;
    const struct quickhull *whole = round->whole;
    struct quickhull part = {
        .source = whole->source, .kernels = whole->kernels, .taken = whole->taken};
    const struct oracle oracle = {
        .context = &part, .separate = quickhull_separate, .after_cut = quickhull_after_cut};
    struct monitor monitor;
    struct cone *cone;
    TRY(zones_enter(round->zones, zone, &cone));
    const struct last_cut first = cone_last_cut(cone);
    monitor_begin_job(&monitor, round->monitor, worker);
    hw_status status =
        outside_lend(&whole->outside, first.created, first.created_count, &part.outside);
    if (status == HW_OK)
        status = benson_run_zone(cone, &oracle);
    monitor_end(&monitor);
    round->rests[zone] = part.outside;
    part.outside = (struct outside){0};
    quickhull_clear(&part);
    return status;
}

static hw_status cut_zones(struct quickhull *quickhull, const struct cone *cone,
                           struct zones *zones)
{
    const size_t count = zones_count(zones);
    TRY(outside_reserve_facets(&quickhull->outside, zones_slot_count(zones)));
    struct round round = {quickhull, zones, allocate(count, sizeof *round.rests),
                          monitor_current()};
    if (!round.rests)
        return HW_ERROR_MEMORY;
    hw_status status = worker_pool_run(cone->workers, count, cut_zone, &round, round.monitor);
    outside_compact(&quickhull->outside);
    for (size_t zone = 0; zone < count; zone++) {
        if (status == HW_OK)
            status = outside_take_back(&quickhull->outside, &round.rests[zone]);
        free(round.rests[zone].store.at);
    }
    free(round.rests);
    return status == HW_ERROR_NUMERICAL
               ? FAIL(cone->error, status, "round-off has left a zone of the hull inconsistent")
               : status;
}

bool quickhull_wants_zones(const struct quickhull *quickhull, struct cone *cone)
{
    const size_t least = zones_least_generators(cone), points = quickhull->outside.total;
    cone->grows_evenly =
        least != SIZE_MAX && points / LEAST_POINTS_PER_VERTEX > cone_cut_count(cone);
    return cone->grows_evenly && cone->generator_count > least &&
           cone->generator_count > points / POINTS_PER_FACET;
}

hw_status quickhull_cut_in_zones(struct quickhull *quickhull, struct cone *cone)
{
    const struct zone_load load = {load_of, &quickhull->outside};
    cone->grows_evenly = false;
    for (unsigned round = 0; round < MOST_ROUNDS && quickhull->outside.total >= LEAST_POINTS;
         round++) {
        const size_t before = quickhull->outside.total;
        struct zones *zones;
        hw_status status = zones_open(cone, load, round, &zones);
        if (status == HW_OK && zones_count(zones))
            status = cut_zones(quickhull, cone, zones);
        const hw_status closed = zones_close(zones);
        TRY(status);
        TRY(closed);
        if ((double)quickhull->outside.total >= STALLED * (double)before)
            break;
    }
    return HW_OK;
}
