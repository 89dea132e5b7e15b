/* An inner approximation of a polygon. A walk round the exact hull takes each time the longest
 * chord that leaves all vertices behind it within eps. A shorter chord is never worse, so the walk
 * has at most one vertex more than the best choice of vertices, wherever it starts. Under a limit
 * on the vertices, bisection finds the least eps that keeps it. */
#include "hull/hull.h"

#include "hull/sweep.h"
#include "lib/base/status.h"
#include "lib/geometry/metric.h"

#include <float.h>
#include <stdlib.h>

/* One vertex matters in a short walk, so that is tried from several starts. */
enum { SHORT_WALK = 32, STARTS = 8, BISECTIONS = 40 };

struct ring {
    size_t count;
    double *points; /* the vertices of the exact hull, anticlockwise and in isometric coordinates */
    uint32_t *taken; /* the places in the ring that the last walk took, ascending */
    size_t taken_count;
    double error; /* of the last walk */
};

/* A place may have gone round once. */
static inline const double *ring_point(const struct ring *ring, size_t place)
{
    return ring->points + 2 * (place < ring->count ? place : place - ring->count);
}

static inline double cross(const double *a, const double *b, const double *c, const double *d)
{
    return (b[0] - a[0]) * (d[1] - c[1]) - (b[1] - a[1]) * (d[0] - c[0]);
}

static inline double along(const double *a, const double *b, const double *c, const double *d)
{
    return (b[0] - a[0]) * (d[0] - c[0]) + (b[1] - a[1]) * (d[1] - c[1]);
}

/* The vertex between two places that is farthest from the line through them. */
static size_t apex(const struct ring *ring, size_t from, size_t to)
{
    const double *a = ring_point(ring, from), *b = ring_point(ring, to);
    size_t low = from + 1, high = to - 1;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (cross(ring_point(ring, middle), ring_point(ring, middle + 1), a, b) > 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* The greatest distance of a vertex between two places from their chord, or some distance above
 * `limit`. It is that of the apex, unless the arc overhangs an end. */
static double chord_error(const struct ring *ring, size_t from, size_t to, double limit)
{
    if (to == from + 1)
        return 0;
    const double *a = ring_point(ring, from), *b = ring_point(ring, to);
    double error = cross(a, ring_point(ring, apex(ring, from, to)), a, b) / distance(a, b, 2);
    if (along(a, ring_point(ring, from + 1), a, b) >= 0 &&
        along(ring_point(ring, to - 1), b, a, b) >= 0)
        return error;
    for (size_t i = from + 1; i < to && error <= limit; i++) {
        double offset[2];
        offset_from_segment(ring_point(ring, i), a, b, 2, offset);
        error = larger(error, norm_two(offset, 2));
    }
    return error;
}

/* The end of the longest chord, up to `last`, by doubling and then bisection. */
static size_t longest_chord(struct ring *ring, size_t from, size_t last, double eps)
{
    size_t good = from + 1, bad = last + 1;
    double reached = 0;
    while (good + 1 < bad) {
        const size_t doubled = 2 * good - from, to = doubled < bad ? doubled : (good + bad) / 2;
        const double error = chord_error(ring, from, to, eps);
        *(error <= eps ? &good : &bad) = to;
        reached = error <= eps ? error : reached;
    }
    ring->error = larger(ring->error, reached);
    return good;
}

/* Two chords span no polygon, so the one with the higher apex is split there. */
static void split_digon(struct ring *ring)
{
    size_t places[4] = {ring->taken[0], ring->taken[1], ring->taken[0] + ring->count};
    const bool second =
        places[1] == places[0] + 1 || chord_error(ring, places[1], places[2], INFINITY) >
                                          chord_error(ring, places[0], places[1], INFINITY);
    places[3] = places[2];
    places[2] = places[1];
    places[1 + second] =
        second ? apex(ring, places[1], places[3]) : apex(ring, places[0], places[1]);
    ring->error = 0;
    for (ring->taken_count = 0; ring->taken_count < 3; ring->taken_count++) {
        const size_t *place = places + ring->taken_count;
        ring->taken[ring->taken_count] = (uint32_t)place[0];
        ring->error = larger(ring->error, chord_error(ring, place[0], place[1], INFINITY));
    }
}

static void walk(struct ring *ring, size_t start, double eps)
{
    ring->taken_count = 0;
    ring->error = 0;
    for (size_t place = start; place < start + ring->count;) {
        ring->taken[ring->taken_count++] = (uint32_t)place;
        place = longest_chord(ring, place, start + ring->count - (place == start), eps);
    }
    if (ring->taken_count == 2)
        split_digon(ring);
}

/* The shortest walk has a vertex on each arc of any other, so the starts divide one arc. */
static void shortest_walk(struct ring *ring, double eps)
{
    walk(ring, 0, eps);
    if (ring->taken_count > SHORT_WALK || ring->taken_count == ring->count)
        return;
    const size_t arc = ring->taken[1], step = (arc + STARTS - 1) / STARTS;
    size_t best = 0, fewest = ring->taken_count;
    double least = ring->error;
    for (size_t start = arc; start > 0; start -= step < start ? step : start) {
        walk(ring, start, eps);
        if (ring->taken_count < fewest || (ring->taken_count == fewest && ring->error < least)) {
            best = start;
            fewest = ring->taken_count;
            least = ring->error;
        }
    }
    walk(ring, best, eps);
}

static hw_status choose(struct ring *ring, double eps, size_t most)
{
    shortest_walk(ring, eps);
    if (!most || ring->taken_count <= most)
        return HW_OK;
    double low = larger(eps, DBL_MIN), high = DBL_MAX;
    for (size_t step = 0; step < BISECTIONS; step++) {
        TRY(monitor_check());
        const double middle = sqrt(low) * sqrt(high);
        shortest_walk(ring, middle);
        *(ring->taken_count <= most ? &high : &low) = middle;
    }
    shortest_walk(ring, high);
    return HW_OK;
}

/* Leaves the polygon only the vertices that were taken. The walk may have started anywhere. */
static void keep_taken(struct ring *ring, struct double_description *polygon)
{
    size_t wrapped = 0;
    while (wrapped < ring->taken_count && ring->taken[wrapped] < ring->count)
        wrapped++;
    for (size_t i = 0; i < ring->taken_count; i++) {
        const size_t place = i + wrapped < ring->taken_count
                                 ? ring->taken[i + wrapped] - ring->count
                                 : ring->taken[i + wrapped - ring->taken_count];
        copy_vector(polygon->constraints.at + 3 * i, polygon->constraints.at + 3 * place, 3);
        polygon->labels.at[i] = polygon->labels.at[place];
    }
    polygon->labels.count = ring->taken_count;
}

static hw_status thin_polygon(const struct point_set *set, struct arena *arena,
                              struct double_description *polygon, double *error)
{
    struct ring ring = {.count = polygon->labels.count};
    struct metric metric;
    ARENA_NEW(arena, ring.points, 2 * ring.count);
    ARENA_NEW(arena, ring.taken, ring.count);
    TRY(metric_create(set->frame, arena, &metric));
    for (size_t i = 0; i < ring.count; i++) {
        double *z = ring.points + 2 * i;
        subtract(z, polygon->constraints.at + 3 * i + 1, polygon->constraints.at + 1, 2);
        metric_vector(&metric, z, z);
    }
    TRY(choose(&ring, set->eps / metric.unit, set->most_vertices));
    *error = ring.taken_count < ring.count ? ring.error * metric.unit : 0;
    keep_taken(&ring, polygon);
    return HW_OK;
}

hw_status hull_by_chords(const struct point_set *set, hw_polyhedron **hull, hw_error *error)
{
    struct arena arena = {0};
    struct double_description polygon = {0};
    double distance = 0;
    hw_status status = sweep_ring(set, &polygon, error);
    if (status == HW_OK)
        status = thin_polygon(set, &arena, &polygon, &distance);
    arena_free(&arena);
    if (status == HW_OK && set->frame->ambient > 2)
        sort_indices(polygon.labels.at, polygon.labels.count);
    if (status == HW_OK)
        status = set->frame->ambient > 2 ? hull_of_subset(set, &polygon.labels, hull, error)
                                         : assemble_polygon(set, &polygon, hull);
    if (status == HW_OK)
        polyhedron_set_error_bound(*hull, distance);
    double_description_free(&polygon);
    return status;
}
