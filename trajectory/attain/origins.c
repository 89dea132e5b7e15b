/* What makes each part of a region's boundary. A vertex is made by its reactor. A facet is made by
 * mixing if the flow crosses it by more than the chords of a curved surface account for. Otherwise
 * it is swept by plug flow, unless it lies between neighbouring tanks or along a DSR. */
#include "trajectory/attain/region.h"

#include "lib/base/dense.h"
#include "lib/base/status.h"

/* Of a facet with more vertices, only this many are looked at. */
enum { MOST_CORNERS = 6 };

/* On a curved surface, an edge's length times the angle of the flow is a few times its sag. */
static const double CROSSING = 24;
/* An edge between reactors of one kind is short up to this times the root of the tolerance. */
static const double SHORT_EDGE = 8;

struct classifier {
    const struct inner_region *inner;
    const struct kinetics *kinetics;
    double coarseness;
    struct reactor reactor;
    double *normal; /* of the facet, in the kinetics' variables and in units of their ranges */
    double *x, *f, *middle_controls;
};

/* The sine of the angle between the flow at classifier->x and the facet; 1 where nothing moves. */
static double crossing_angle(struct classifier *classifier, uint32_t stream)
{
    const struct streams *streams = &classifier->inner->streams;
    const size_t n = classifier->kinetics->n;
    const double *controls = streams->at[stream].kind > HW_UNIT_MIX
                                 ? stream_controls(streams, stream)
                                 : classifier->middle_controls;
    if (!reactor_field(&classifier->reactor, classifier->x, controls, classifier->f))
        return 1;
    for (size_t j = 0; j < n; j++)
        classifier->f[j] /= classifier->inner->ranges[j];
    return normalize(classifier->f, n) > 0 ? fabs(dot(classifier->f, classifier->normal, n)) : 1;
}

/* Returns the length of an edge times that angle at its middle, and writes the length. */
static double edge_crossing(struct classifier *classifier, uint32_t a, uint32_t b, double *length)
{
    const struct inner_region *inner = classifier->inner;
    const size_t n = classifier->kinetics->n;
    const double *from = stream_state(&inner->streams, a), *to = stream_state(&inner->streams, b);
    for (size_t j = 0; j < n; j++) {
        classifier->x[j] = (from[j] + to[j]) / 2;
        classifier->f[j] = (to[j] - from[j]) / inner->ranges[j];
    }
    *length = norm_two(classifier->f, n);
    const double angle = crossing_angle(classifier, a);
    return *length * (classifier->kinetics->control_count
                          ? smaller(angle, crossing_angle(classifier, b))
                          : angle);
}

static hw_unit_kind facet_origin(struct classifier *classifier, const hw_polyhedron *body,
                                 size_t facet)
{
    const struct inner_region *inner = classifier->inner;
    const size_t size = lists_size(&body->incidence, facet), n = classifier->kinetics->n;
    uint32_t corners[MOST_CORNERS] = {0};
    size_t count = 0;
    for (size_t i = 0; i < size; i += 1 + (size - 1) / MOST_CORNERS) {
        const uint32_t vertex = lists_at(&body->incidence, facet)[i];
        if (vertex >= body->vertex_count)
            return HW_UNIT_MIX;
        corners[count++] = inner->vertices.at[body->indices[vertex]];
    }
    zero_vector(classifier->normal, n);
    for (size_t k = 0; k < body->ambient; k++) {
        const size_t j = kinetics_coordinate(classifier->kinetics, k);
        classifier->normal[j] = polyhedron_facet(body, facet)[k] * inner->ranges[j];
    }
    normalize(classifier->normal, n);
    const hw_unit_kind kind = inner->streams.at[corners[0]].kind;
    double crossing = 0, longest = 0, length;
    bool alike = true;
    for (size_t a = 0; a < count; a++)
        for (size_t b = 0; b < a; b++) {
            crossing = larger(crossing, edge_crossing(classifier, corners[a], corners[b], &length));
            longest = larger(longest, length);
            alike &= inner->streams.at[corners[a]].kind == kind;
        }
    if (count == 1 || (alike && longest <= SHORT_EDGE * sqrt(classifier->coarseness)))
        return kind;
    return crossing > CROSSING * inner->tolerance ? HW_UNIT_MIX : HW_UNIT_PFR;
}

hw_status region_find_origins(struct region *region, const struct inner_region *inner)
{
    const hw_polyhedron *body = region->body;
    const struct kinetics *kinetics = inner->streams.kinetics;
    struct classifier classifier = {
        .inner = inner, .kinetics = kinetics, .coarseness = region->coarseness};
    struct arena *arena = &region->arena;
    ARENA_NEW(arena, region->vertex_origins, body->vertex_count);
    ARENA_NEW(arena, region->facet_origins, body->facet_count);
    ARENA_NEW(arena, classifier.normal, kinetics->n);
    ARENA_NEW(arena, classifier.x, kinetics->n);
    ARENA_NEW(arena, classifier.f, kinetics->n);
    ARENA_NEW(arena, classifier.middle_controls, kinetics->control_count);
    TRY(reactor_create(kinetics, inner->ranges, arena, &classifier.reactor));
    for (size_t i = 0; i < kinetics->control_count; i++)
        classifier.middle_controls[i] = control_middle(&kinetics->model->controls[i]);
    for (size_t v = 0; v < body->vertex_count; v++)
        region->vertex_origins[v] = inner->streams.at[inner->vertices.at[body->indices[v]]].kind;
    for (size_t f = 0; f < body->facet_count; f++)
        region->facet_origins[f] = facet_origin(&classifier, body, f);
    return HW_OK;
}
