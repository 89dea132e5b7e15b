#include "trajectory/flow/escape.h"

#include "lib/base/dense.h"
#include "lib/geometry/nearest.h"
#include "trajectory/curve/trace.h"

enum {
    MOST_SEGMENTS = 120,
    HEIGHT_PROBES = 16,    /* in a segment; those of the height over the plane are cheap */
    DISTANCE_PROBES = 160, /* in all */
    EARLY_PROBES = 30,     /* halvings of the first segment, for an escape that is brief */
    GOLDEN_STEPS = 16,
    CLEAR_LEADS = 3, /* that are followed even when one has clearly left */
};

/* An escape of this many error bounds needs no further search. */
static const double CLEAR_ESCAPE = 100;

struct follower {
    const struct flow *flow;
    const hw_polyhedron *body;
    const struct lead *lead;
    const struct curve *curve;
    struct piece piece;
    double best, best_s;
};

static const double *point_at(const struct follower *follower, double s)
{
    curve_at(follower->curve, &follower->piece, s, 0, follower->flow->x);
    model_project(follower->flow->orbits->model, follower->flow->x, follower->flow->y);
    return follower->flow->y;
}

static hw_status probe(struct follower *follower, double s, double *distance)
{
    const hw_polyhedron *body = follower->body;
    struct bracket bracket;
    TRY(hull_distance(body->generators, body->vertex_count, body->ambient, point_at(follower, s),
                      &bracket));
    *distance = bracket.low;
    if (bracket.low > follower->best) {
        follower->best = bracket.low;
        follower->best_s = s;
    }
    return HW_OK;
}

/* Where the trajectory is highest over the plane that it leaves through. */
static double highest_place(const struct follower *follower)
{
    const size_t count = follower->piece.end * HEIGHT_PROBES;
    double best = -INFINITY, place = 0;
    for (size_t i = 1; i <= count + EARLY_PROBES; i++) {
        const double s = i <= count ? (double)i / HEIGHT_PROBES
                                    : pow(M_SQRT1_2, (double)(i - count)) / HEIGHT_PROBES;
        const double height =
            dot(follower->lead->normal, point_at(follower, s), follower->body->ambient);
        if (height > best) {
            best = height;
            place = s;
        }
    }
    return place;
}

static hw_status search(struct follower *follower)
{
    const double end = (double)follower->piece.end, spacing = larger(end / DISTANCE_PROBES, 0.125);
    double left, right;
    TRY(probe(follower, highest_place(follower), &left));
    for (size_t i = 1; (double)i * spacing <= end; i++)
        TRY(probe(follower, (double)i * spacing, &left));
    const double radius = smaller(spacing, follower->best_s), golden = (sqrt(5) - 1) / 2;
    double low = follower->best_s - radius, high = smaller(end, follower->best_s + radius);
    for (int step = 0; step < GOLDEN_STEPS && radius > 0; step++) {
        const double first = high - golden * (high - low), second = low + golden * (high - low);
        TRY(probe(follower, first, &left));
        TRY(probe(follower, second, &right));
        *(left < right ? &low : &high) = left < right ? first : second;
    }
    return HW_OK;
}

/* A trajectory that runs away is followed until it is as far off as the body is wide. */
static size_t segments_nearby(const struct follower *follower)
{
    const struct flow *flow = follower->flow;
    const double reach = 4 * (double)flow->shape->d;
    size_t count = 1;
    for (; count < follower->piece.end; count++) {
        frame_point_to_work(&flow->shape->frame, point_at(follower, (double)count), flow->z);
        if (norm_max(flow->z, flow->shape->d) > reach)
            break;
    }
    return count;
}

static hw_status follow(const struct flow *flow, const hw_polyhedron *body, const struct lead *lead,
                        struct escape *escape)
{
    const double horizon = flow->orbits->horizon;
    const struct trace_request request = {.start = lead->state,
                                          .direction = 1,
                                          .duration = horizon > 0 ? horizon : INFINITY,
                                          .most_segments = MOST_SEGMENTS};
    struct trace trace;
    hw_status status = trace_run(flow->orbits->model, &request, &trace);
    struct follower follower = {flow, body, lead, &trace.curve, {.end = trace.curve.segment_count},
                                0,    0};
    if (status == HW_OK && trace.curve.segment_count) {
        follower.piece.end = segments_nearby(&follower);
        status = search(&follower);
    }
    if (follower.best > escape->distance)
        *escape = (struct escape){lead, follower.best,
                                  curve_time(&trace.curve, &follower.piece, follower.best_s)};
    trace_free(&trace);
    return status;
}

hw_status find_escape(const struct flow *flow, const hw_polyhedron *body, struct escape *escape)
{
    *escape = (struct escape){0};
    for (size_t i = 0; i < flow->lead_count; i++)
        if (i < CLEAR_LEADS || escape->distance <= CLEAR_ESCAPE * body->error_bound)
            TRY(follow(flow, body, &flow->leads[i], escape));
    return HW_OK;
}
