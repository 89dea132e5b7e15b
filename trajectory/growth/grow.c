/* The attainable region is grown from within. Each vertex and each facet of the hull is probed
 * once, and what leaves the hull by more than a threshold is taken in, which makes new ones. A
 * round ends when none is left. The threshold starts coarse, so that the early rounds do not crowd
 * the hull with points that later ones bury. The region has converged when a round that probes all
 * facets afresh, at the last threshold, finds next to nothing.
 *
 * Probes run in parallel, in batches of a fixed size, and their findings are taken in by one thread
 * in a fixed order. So the result does not depend on the number of threads. */
#include "trajectory/growth/grow.h"

#include "lib/base/random.h"
#include "lib/base/statistics.h"
#include "lib/base/status.h"
#include "lib/base/tolerance.h"
#include "trajectory/growth/intake.h"
#include "trajectory/growth/scout.h"

#include <stdlib.h>

enum {
    BATCH = 256,
    FIRST_BATCH = 16, /* while the hull is small; a batch has an eighth of its facets */
    SCOUTS = 8,
    THRESHOLD_RATIO = 4,
    MOST_ROUNDS = 200,
    MOST_FACETS = 3000000,
    MOST_STREAMS = 20000000,
};

static const double FIRST_THRESHOLD = 1.0 / 128;
/* The last threshold is the tolerance over a margin, which is wider in the plane, where vertices
 * are cheap. */
static const double MARGIN = 2, PLANE_MARGIN = 16, WIDEST_TOLERANCE = 1.0 / 16;
/* A region that only leads to an optimum, which is then refined on the model, has a tolerance that
 * is larger by these factors: in three dimensions, and in more. */
static const double COARSE_SPACE = 10, COARSE_BEYOND = 4;
/* Where the ranges differ by this factor, this share of a given eps is left for thinning the body.
 */
static const double UNEQUAL_RANGES = 16, THINNING_SHARE = 1.0 / 3;
/* Probes are random, and some always pass the threshold by a little. */
static const double SETTLED = 1.5;
/* The hull is made anew when a range has grown by this factor: within a round, and between two. */
static const double RESCALE = 1.5, RESCALE_BETWEEN = 1.05;

static const char UNBOUNDED[] = "the region is unbounded";

struct job {
    uint32_t stream, facet; /* a vertex and a facet of it; or NO_INDEX and the facet to probe */
    uint64_t seed;
    struct findings findings;
};

struct found_track {
    const struct findings *findings;
    const struct track *track;
    size_t order;
};

struct growth {
    const struct attain_run *run;
    enum growth_purpose purpose;
    struct inner_region *region;
    struct inner_hull hull;
    struct thresholds thresholds;
    struct prober **probers; /* for each worker */
    struct job *jobs;
    struct found_track *tracks;
    size_t track_capacity;
    struct indices vertices;       /* to be probed: pairs of a stream and a facet */
    size_t next_vertex, next_made; /* in that list, and in the hull's of new facets */
    double seen, furthest;         /* that a probe of the round has left: any, and one taken in */
    bool lost;                     /* a trajectory of the round */
    double first_size;             /* the widest range of the first trajectories */
    uint64_t random;
    struct arena arena;
};

static hw_status run_job(void *context, size_t index, size_t worker)
{
    const struct growth *growth = context;
    struct job *job = &growth->jobs[index];
    struct prober *prober = growth->probers[worker];
    findings_clear(prober->findings = &job->findings);
    prober->random = job->seed;
    return job->stream == NO_INDEX ? probe_facet(prober, job->facet)
                                   : probe_vertex(prober, job->stream, job->facet);
}

/* Vertices come first: their tanks and trajectories remove many facets. */
static size_t draw_batch(struct growth *growth)
{
    struct inner_hull *hull = &growth->hull;
    const size_t wanted = FIRST_BATCH + (hull->cone ? hull->cone->generator_count / 8 : 0),
                 most = wanted < BATCH ? wanted : BATCH;
    size_t count = 0;
    for (; count < most && growth->next_vertex < growth->vertices.count; growth->next_vertex += 2) {
        growth->jobs[count].stream = growth->vertices.at[growth->next_vertex];
        growth->jobs[count++].facet = growth->vertices.at[growth->next_vertex + 1];
    }
    for (; count < most && growth->next_made < hull->made_count; growth->next_made++) {
        const struct made_facet made = hull->made[growth->next_made];
        growth->jobs[count].stream = NO_INDEX;
        growth->jobs[count].facet = made.slot;
        count += hull->serials.at[made.slot] == made.serial;
    }
    if (growth->next_made == hull->made_count)
        growth->next_made = hull->made_count = 0;
    for (size_t i = 0; i < count; i++)
        growth->jobs[i].seed = random_next(&growth->random) + 1;
    return count;
}

static int compare_escapes(const void *left, const void *right)
{
    const struct found_track *a = left, *b = right;
    const double first = a->track->escape, second = b->track->escape;
    return first != second ? (first < second) - (first > second)
                           : (a->order > b->order) - (a->order < b->order);
}

static hw_status take_in_batch(struct growth *growth, size_t jobs)
{
    const struct intake intake = {
        &growth->hull,        &growth->region->streams,   &growth->probers[0]->locator,
        growth->run->monitor, growth->thresholds.current, &growth->vertices};
    size_t count = 0;
    for (size_t i = 0; i < jobs; i++) {
        const struct findings *findings = &growth->jobs[i].findings;
        growth->lost |= findings->lost;
        growth->seen = larger(growth->seen, findings->escape);
        TRY(RESERVE(growth->tracks, growth->track_capacity, count + findings->track_count + 1));
        for (size_t t = 0; t < findings->track_count; t++, count++)
            growth->tracks[count] = (struct found_track){findings, &findings->tracks[t], count};
    }
    qsort(growth->tracks, count, sizeof *growth->tracks, compare_escapes);
    for (size_t t = 0; t < count; t++) {
        const size_t before = growth->vertices.count + growth->hull.pending.count;
        TRY(take_in(&intake, growth->tracks[t].findings, growth->tracks[t].track));
        if (growth->vertices.count + growth->hull.pending.count > before)
            growth->furthest = larger(growth->furthest, growth->tracks[t].track->escape);
    }
    return HW_OK;
}

struct range_span range_span_of(const struct kinetics *kinetics, const double *ranges)
{
    struct range_span span = {INFINITY, 0};
    for (size_t k = 0; k < kinetics->model->kept_count; k++) {
        span.narrowest = smaller(span.narrowest, ranges[kinetics_coordinate(kinetics, k)]);
        span.widest = larger(span.widest, ranges[kinetics_coordinate(kinetics, k)]);
    }
    return span;
}

bool body_is_thinned(const struct kinetics *kinetics, struct range_span span,
                     const hw_options *options)
{
    return options->eps > 0 && !options->bound && !kinetics->has_residence_time &&
           span.widest > UNEQUAL_RANGES * span.narrowest;
}

/* In the plane, the margin leaves enough of eps for thinning. */
static double last_threshold(const struct growth *growth)
{
    const struct region_frame *frame = &growth->hull.frame;
    const struct kinetics *kinetics = growth->region->streams.kinetics;
    const struct range_span span = range_span_of(kinetics, frame->ranges);
    const bool spares = growth->purpose == GROW_BODY && frame->dimension > 2 &&
                        body_is_thinned(kinetics, span, growth->run->options);
    const double eps = growth->run->options->eps * (spares ? 1 - THINNING_SHARE : 1);
    const double share = eps > 0                ? eps / span.widest
                         : frame->dimension < 4 ? ATTAIN_TOLERANCE
                                                : HIGH_ATTAIN_TOLERANCE;
    const double slack = growth->purpose == GROW_BODY || frame->dimension <= 2 ? 1
                         : frame->dimension == 3                               ? COARSE_SPACE
                                                                               : COARSE_BEYOND;
    return larger(smaller(slack * share, WIDEST_TOLERANCE) /
                      (frame->dimension <= 2 ? PLANE_MARGIN : MARGIN),
                  FLAT_BODY * FACET_NOISE);
}

/* Lists all facets to be probed, and with `vertices` all of those too. */
static hw_status list_all(struct growth *growth, bool vertices)
{
    struct inner_hull *hull = &growth->hull;
    struct indices facets = {0}, *streams = &growth->region->vertices;
    growth->next_made = hull->made_count = growth->next_vertex = growth->vertices.count = 0;
    TRY(RESERVE(hull->made, hull->made_capacity, hull->serials.count + 1));
    for (uint32_t slot = 0; slot < hull->serials.count; slot++)
        if (hull->serials.at[slot])
            hull->made[hull->made_count++] = (struct made_facet){slot, hull->serials.at[slot]};
    hw_status status = vertices ? inner_hull_vertices(hull, streams, &facets) : HW_OK;
    for (size_t i = 0; status == HW_OK && i < 2 * facets.count; i++)
        status = indices_push(&growth->vertices, (i % 2 ? &facets : streams)->at[i / 2]);
    free(facets.at);
    return status;
}

static hw_status rebuild(struct growth *growth)
{
    const struct kinetics *kinetics = growth->region->streams.kinetics;
    const size_t moving = kinetics->n - kinetics->has_residence_time;
    TRY(inner_hull_rebuild(&growth->hull, &growth->probers[0]->locator, growth->run->monitor));
    growth->thresholds.last = last_threshold(growth);
    growth->thresholds.current = larger(growth->thresholds.current, growth->thresholds.last);
    if (norm_max(growth->hull.frame.ranges, moving) >
        UNBOUNDED_GROWTH * larger(growth->first_size, norm_max(kinetics->sizes, moving)))
        growth->region->reason = UNBOUNDED;
    return HW_OK;
}

void attain_begin_phase(const struct attain_run *run, const char *name)
{
    statistics_phase(name);
    run->monitor->progress.phase = name;
}

static hw_status run_round(struct growth *growth, bool with_vertices)
{
    struct inner_hull *hull = &growth->hull;
    struct monitor *monitor = growth->run->monitor;
    growth->furthest = growth->seen = 0;
    growth->lost = false;
    TRY(list_all(growth, with_vertices));
    for (size_t jobs; !growth->region->reason && (jobs = draw_batch(growth)) > 0;) {
        attain_begin_phase(growth->run, "reactors");
        TRY(worker_pool_run(growth->run->workers, jobs, run_job, growth, monitor));
        attain_begin_phase(growth->run, "hull");
        TRY(take_in_batch(growth, jobs));
        if (hull->pending.count || hull->growth > RESCALE) {
            TRY(rebuild(growth));
            TRY(list_all(growth, true));
        }
        monitor->progress.vertex_count = hull->cone ? hull->cone->labels.count : 1;
        monitor->progress.facet_count = hull->cone ? hull->cone->generator_count : 0;
        if (monitor->progress.facet_count > MOST_FACETS || hull->streams->count > MOST_STREAMS)
            growth->region->reason = "the region kept growing: allow a larger eps";
    }
    return HW_OK;
}

/* A flat region may be left sideways from anywhere in it, so random mixtures follow the feeds. */
static hw_status scout(struct growth *growth, bool from_feeds, struct scouting *scouting)
{
    struct streams *streams = &growth->region->streams;
    struct prober *prober = growth->probers[0];
    const size_t feeds = streams->kinetics->feed_count, known = streams->count;
    const size_t count = !from_feeds                        ? SCOUTS
                         : streams->kinetics->control_count ? SCOUTS * feeds
                                                            : feeds;
    for (size_t i = 0; i < count && !scouting->unbounded; i++) {
        uint32_t source = (uint32_t)(i % feeds);
        if (!from_feeds) {
            const uint32_t parts[] = {source, (uint32_t)(random_next(&prober->random) % known),
                                      (uint32_t)(random_next(&prober->random) % feeds)};
            const double share = (1 + 2 * random_unit(&prober->random)) / 8;
            TRY(streams_mix(streams, 3, parts, (const double[]){share, 0.5, 0.5 - share}));
            source = (uint32_t)streams->count - 1;
        }
        random_controls(prober, prober->x + prober->n);
        TRY(scout_from(prober, streams, source, &growth->hull.pending, scouting));
        if (i + 1 < count)
            TRY(monitor_poll(growth->run->monitor));
    }
    if (streams->kinetics->has_residence_time && scouting->time_count)
        growth->hull.frame.ranges[prober->n - 1] =
            exp(scouting->log_times / (double)scouting->time_count);
    return HW_OK;
}

static hw_status find_first_hull(struct growth *growth)
{
    const struct region_frame *frame = &growth->hull.frame;
    struct scouting scouting = {0};
    for (size_t pass = 0, before = 0; !scouting.unbounded; pass++) {
        TRY(scout(growth, pass == 0, &scouting));
        growth->first_size = INFINITY;
        TRY(rebuild(growth));
        if (frame->dimension == frame->rank || (pass > 0 && frame->dimension == before))
            break;
        before = frame->dimension;
    }
    growth->first_size =
        norm_max(frame->ranges, frame->n - growth->hull.streams->kinetics->has_residence_time);
    growth->region->reason = scouting.unbounded ? UNBOUNDED : NULL;
    return HW_OK;
}

/* The feeds' own trajectories go in at full accuracy, so that a region which is just their hull is
 * done in one round. With controls, a feed has none. */
static hw_status take_in_feeds(struct growth *growth)
{
    struct prober *prober = growth->probers[0];
    const struct kinetics *kinetics = prober->kinetics;
    growth->thresholds.current = growth->thresholds.last / 2;
    for (uint32_t feed = 0; !kinetics->control_count && feed < kinetics->feed_count; feed++) {
        findings_clear(prober->findings = &growth->jobs[0].findings);
        TRY(probe_plug_flow(prober, (struct mixture){1, &feed, &(double){1}}, true));
        TRY(take_in_batch(growth, 1));
    }
    growth->thresholds.current = larger(FIRST_THRESHOLD, growth->thresholds.last);
    return HW_OK;
}

/* Returns STOPPED, or else ends when the region has converged or has a reason not to. */
static hw_status run_rounds(struct growth *growth)
{
    struct inner_region *region = growth->region;
    struct thresholds *thresholds = &growth->thresholds;
    thresholds->current = FIRST_THRESHOLD;
    TRY(find_first_hull(growth));
    if (!region->reason)
        TRY(take_in_feeds(growth));
    for (bool is_finer = true; !region->reason;) {
        TRY(run_round(growth, is_finer));
        region->rounds += growth->furthest > SETTLED * thresholds->current;
        is_finer = thresholds->current > thresholds->last;
        if (!is_finer && growth->furthest <= SETTLED * thresholds->current)
            break;
        if (growth->hull.growth > RESCALE_BETWEEN)
            TRY(rebuild(growth));
        const double next = smaller(thresholds->current / THRESHOLD_RATIO, growth->seen / 2);
        thresholds->current = next < SETTLED * thresholds->last ? thresholds->last : next;
        if (region->rounds == MOST_ROUNDS)
            region->reason = "the region kept growing: allow a larger eps";
    }
    if (growth->lost && !region->reason)
        region->reason = "a trajectory from its boundary could not be followed";
    return HW_OK;
}

static hw_status grow(struct growth *growth, const struct kinetics *kinetics)
{
    struct inner_region *region = growth->region;
    const size_t workers = worker_pool_size(growth->run->workers);
    TRY(streams_start(kinetics, &region->streams));
    TRY(inner_hull_create(&region->streams, growth->run->error, &growth->hull));
    ARENA_NEW(&growth->arena, growth->jobs, BATCH);
    if (!ARENA_NEW(&growth->arena, growth->probers, workers) || !growth->jobs)
        return HW_ERROR_MEMORY;
    for (size_t w = 0; w < workers; w++) {
        struct prober *prober = growth->probers[w] =
            arena_aligned(&growth->arena, 2, sizeof *prober);
        if (!prober)
            return HW_ERROR_MEMORY;
        TRY(prober_create(&growth->hull, &growth->thresholds, &growth->arena, prober));
        prober->all_tanks = growth->run->options->stirred_tanks;
    }
    const hw_status status = run_rounds(growth);
    if (status == STOPPED)
        region->reason = "it was stopped before it converged";
    else
        TRY(status);
    TRY(inner_hull_vertices(&growth->hull, &region->vertices, NULL));
    if (growth->hull.pending.count)
        TRY(region_frame_fit(&growth->hull.frame, &region->streams, &region->vertices));
    region->dimension = growth->hull.frame.dimension;
    region->tolerance = MARGIN * growth->thresholds.current;
    region->ranges = duplicate(growth->hull.frame.ranges, kinetics->n, sizeof *region->ranges);
    return region->ranges ? HW_OK : HW_ERROR_MEMORY;
}

hw_status grow_region(const struct kinetics *kinetics, enum growth_purpose purpose,
                      const struct attain_run *run, struct inner_region *region)
{
    struct growth growth = {.run = run, .purpose = purpose, .region = region};
    *region = (struct inner_region){.rounds = 1};
    const hw_status status = grow(&growth, kinetics);
    for (size_t w = 0; growth.probers && w < worker_pool_size(run->workers); w++)
        if (growth.probers[w]) {
            statistics_count(COUNT_STEPS, growth.probers[w]->reactor.steps);
            free(growth.probers[w]->visited.at);
        }
    for (size_t i = 0; growth.jobs && i < BATCH; i++)
        findings_free(&growth.jobs[i].findings);
    inner_hull_free(&growth.hull);
    free(growth.tracks);
    free(growth.vertices.at);
    arena_free(&growth.arena);
    return status;
}

void inner_region_free(struct inner_region *region)
{
    streams_free(&region->streams);
    free(region->vertices.at);
    free(region->ranges);
}
