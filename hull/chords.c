/* An inner approximation of a polygon. A walk round the exact hull takes each time the longest
 * chord that leaves all vertices behind it within eps. A shorter chord is never worse, so the walk
 * has at most one vertex more than the best choice of vertices, wherever it starts. Under a limit
 * on the vertices, bisection finds the least eps that keeps it. */
#include "hull/hull.h"

#include "lib/base/status.h"
#include "lib/geometry/metric.h"

#include <float.h>
#include <stdlib.h>

/* One vertex matters in a short walk, so that is tried from several starts. */
enum { SHORT_WALK = 32, STARTS = 8, BISECTIONS = 40 };

struct ring {
    size_t count;
    uint32_t *vertices; /* of the exact hull, anticlockwise */
    double *points;     /* those in isometric coordinates */
    uint32_t *taken;    /* the places in the ring that the last walk took, ascending */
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

/* Each vertex keeps the exclusive or of its two neighbours, so either one gives the other. */
static void link_ring(struct ring *ring, const hw_polyhedron *polygon, const struct metric *metric)
{
    uint32_t *links = ring->taken;
    for (size_t f = 0; f < polygon->facet_count; f++) {
        const uint32_t *ends = lists_at(&polygon->incidence, f);
        links[ends[0]] ^= ends[1];
        links[ends[1]] ^= ends[0];
    }
    const uint32_t *ends = lists_at(&polygon->incidence, 0);
    const bool forward =
        cross((const double[]){0, 0}, polyhedron_facet(polygon, 0),
              polyhedron_generator(polygon, ends[0]), polyhedron_generator(polygon, ends[1])) > 0;
    ring->vertices[0] = ends[!forward];
    ring->vertices[1] = ends[forward];
    for (size_t i = 2; i < ring->count; i++)
        ring->vertices[i] = links[ring->vertices[i - 1]] ^ ring->vertices[i - 2];
    for (size_t i = 0; i < ring->count; i++)
        metric_vector(metric, polyhedron_generator(polygon, ring->vertices[i]),
                      ring->points + 2 * i);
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

/* Leaves the polygon only the vertices that were taken, in their old order. */
static hw_status keep_taken(struct ring *ring, uint32_t *renamed, hw_polyhedron *polygon)
{
    const size_t count = ring->taken_count;
    uint32_t *taken = ring->taken;
    for (size_t i = 0; i < count; i++) {
        taken[i] = ring->vertices[taken[i] < ring->count ? taken[i] : taken[i] - ring->count];
        renamed[taken[i]] = 1;
    }
    polygon->vertex_count = 0;
    for (size_t v = 0; v < ring->count; v++)
        if (renamed[v]) {
            const size_t place = renamed[v] = (uint32_t)polygon->vertex_count++;
            copy_vector(polyhedron_generator(polygon, place), polyhedron_generator(polygon, v), 2);
            polygon->indices[place] = polygon->indices[v];
        }
    free(polygon->areas);
    if (!(polygon->areas = allocate(count, sizeof *polygon->areas)))
        return HW_ERROR_MEMORY;
    polygon->facet_count = polygon->incidence.count = count;
    polygon->incidence.items.count = 2 * count;
    polygon->volume = 0;
    const double *first = polyhedron_generator(polygon, renamed[taken[0]]);
    for (size_t f = 0; f < count; f++) {
        const uint32_t from = renamed[taken[f]], to = renamed[taken[f + 1 < count ? f + 1 : 0]];
        const double *a = polyhedron_generator(polygon, from);
        const double *b = polyhedron_generator(polygon, to);
        double *facet = polyhedron_facet(polygon, f);
        facet[0] = b[1] - a[1];
        facet[1] = a[0] - b[0];
        facet[2] = dot(facet, a, 2);
        polygon->areas[f] = norm_two(facet, 2);
        polygon->volume += cross(first, a, a, b) / 2;
        polygon->incidence.items.at[2 * f] = from < to ? from : to;
        polygon->incidence.items.at[2 * f + 1] = from < to ? to : from;
    }
    return HW_OK;
}

static hw_status thin_polygon(const struct point_set *set, struct arena *arena,
                              hw_polyhedron *polygon)
{
    struct ring ring = {.count = polygon->vertex_count};
    struct metric metric;
    uint32_t *renamed;
    ARENA_NEW(arena, ring.vertices, ring.count);
    ARENA_NEW(arena, ring.points, 2 * ring.count);
    ARENA_NEW(arena, ring.taken, ring.count);
    ARENA_NEW(arena, renamed, ring.count);
    TRY(metric_create(set->frame, arena, &metric));
    link_ring(&ring, polygon, &metric);
    TRY(choose(&ring, set->eps / metric.unit, set->most_vertices));
    if (ring.taken_count == ring.count)
        return HW_OK;
    polyhedron_set_error_bound(polygon, ring.error * metric.unit);
    return keep_taken(&ring, renamed, polygon);
}

hw_status hull_by_chords(const struct point_set *set, hw_polyhedron **hull, hw_error *error)
{
    struct arena arena = {0};
    TRY(point_oracle_hull(set, hull, error));
    const hw_status status = thin_polygon(set, &arena, *hull);
    arena_free(&arena);
    TRY(status);
    return frame_polyhedron_to_user(set->frame, set->points, *hull);
}
