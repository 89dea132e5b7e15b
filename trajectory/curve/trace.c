/* The integrator is stepped from node to node of a segment, and the series through those states is
 * the dense output. It uses no derivatives, which a stiff field would make noisy. A segment is as
 * long as its series allows. */
#include "trajectory/curve/trace.h"

#include "lib/base/dense.h"
#include "lib/base/tolerance.h"

enum { STEPS_PER_NODE = 100, MOST_FAILURES = 400, PLATEAU = 32 };

/* A trajectory is unbounded once it has grown by this factor. It is stuck at a singularity if its
 * segments stay shrunk by this one. */
static const double UNBOUNDED_GROWTH = 1e100, CRAWL = 1e-13;

void box_reset(const struct box *box, const double *x, size_t n)
{
    copy_vector(box->low, x, n);
    copy_vector(box->high, x, n);
}

void box_include(const struct box *box, const double *points, size_t count, size_t n)
{
    for (size_t i = 0; i < count * n; i++) {
        box->low[i % n] = smaller(box->low[i % n], points[i]);
        box->high[i % n] = larger(box->high[i % n], points[i]);
    }
}

double tracer_unit(const struct tracer *tracer, size_t j)
{
    const double size = larger(fabs(tracer->all.low[j]), fabs(tracer->all.high[j]));
    const double noise = larger(tracer->trace->curve.noise[j], DBL_EPSILON * size);
    const double unit = larger(tracer->ranges[j], noise / RETURN_DISTANCE);
    return unit > 0 ? unit : larger(norm_max(tracer->ranges, tracer->n), DBL_MIN);
}

hw_status tracer_append(struct tracer *tracer, double duration)
{
    struct trace *trace = tracer->trace;
    const size_t n = tracer->n;
    series_fit(&tracer->table, tracer->values, n, tracer->series);
    TRY(curve_add_segment(&trace->curve, tracer->series,
                          (struct segment){trace->elapsed, duration}));
    trace->elapsed += duration;
    copy_vector(trace->end, tracer->values + SERIES_DEGREE * n, n);
    box_include(&tracer->all, tracer->values, SERIES_NODES, n);
    subtract(tracer->ranges, tracer->all.high, tracer->all.low, n);
    return HW_OK;
}

/* The drift is round-off, so a move that is more than that would be the effect of a singularity. */
static void hold_to_levels(const struct tracer *tracer, double *x)
{
    double *units = tracer->scratch, *move = tracer->scratch + tracer->n;
    if (!tracer->request->levels || tracer->trace->curve.segment_count == 0)
        return;
    for (size_t j = 0; j < tracer->n; j++)
        units[j] = tracer_unit(tracer, j);
    field_move_to_levels(&tracer->field, x, tracer->request->levels, units, move);
    for (size_t j = 0; j < tracer->n; j++)
        if (!(fabs(move[j]) <= SINGULAR_DISTANCE * SINGULAR_SPEED * units[j]))
            return;
    add_multiple(x, 1, move, tracer->n);
}

static bool step_through_nodes(const struct tracer *tracer, double duration)
{
    const size_t n = tracer->n;
    stepper_prepare(tracer->stepper, tracer->trace->end, duration);
    copy_vector(tracer->values, tracer->trace->end, n);
    for (size_t i = 1; i < SERIES_NODES; i++) {
        const double gap = duration * (tracer->table.nodes[i] - tracer->table.nodes[i - 1]);
        copy_vector(tracer->values + i * n, tracer->values + (i - 1) * n, n);
        if (!stepper_advance(tracer->stepper, tracer->values + i * n, gap, STEP_TOLERANCE,
                             STEPS_PER_NODE))
            return false;
    }
    series_fit(&tracer->table, tracer->values, n, tracer->series);
    return true;
}

/* The coefficients that end at `degree`, as a multiple of what they may be. Where they have
 * levelled off, they are round-off in the field, which a shorter segment would not cure. */
static double judge_series(const struct tracer *tracer, double duration, size_t degree)
{
    const size_t n = tracer->n;
    const double least = SMALLEST_POPULATION * norm_max(tracer->values, SERIES_NODES * n) + DBL_MIN;
    double worst = 0;
    for (size_t j = 0; j < n; j++) {
        const double motion = fabs(tracer->series[n + j]) + fabs(tracer->series[2 * n + j]);
        const double allowed = TRAJECTORY_NOISE * (tracer->ranges[j] + motion) + least +
                               STEP_TOLERANCE * fabs(tracer->series[j]);
        const double tail = series_tail(tracer->series, n, j, degree);
        const double rough = smaller(stepper_round_off(tracer->stepper, j, duration),
                                     ROUGHEST_TRAJECTORY * tracer->ranges[j] +
                                         stepper_induced_error(tracer->stepper, j, duration));
        const bool level = series_tail(tracer->series, n, j, SERIES_DEGREE / 2 + 2) <=
                           PLATEAU * series_tail(tracer->series, n, j, SERIES_DEGREE);
        worst = larger(worst, tail / (allowed + (level ? rough : 0)));
    }
    return worst;
}

/* A lead or a lag along the trajectory does not move the curve, but for its end. */
static void compare_with_shadow(struct tracer *tracer, double duration, bool last)
{
    const size_t n = tracer->n;
    struct curve *curve = &tracer->trace->curve;
    double *gap = tracer->scratch + 2 * n, *direction = tracer->scratch + 4 * n;
    if (tracer->shadow &&
        stepper_advance(tracer->stepper, tracer->shadow, duration, SHADOW_FACTOR * STEP_TOLERANCE,
                        SERIES_NODES * STEPS_PER_NODE))
        hold_to_levels(tracer, tracer->shadow);
    else
        tracer->shadow = NULL;
    series_at(tracer->series, n, 1, 1, direction - n);
    for (size_t j = 0; j < n; j++) {
        gap[j] = tracer->shadow
                     ? (tracer->shadow[j] - tracer->trace->end[j]) / tracer_unit(tracer, j)
                     : 1;
        direction[j] /= tracer_unit(tracer, j);
    }
    const double length = norm_two(gap, n);
    normalize(direction, n);
    reject(gap, direction, !last, n);
    for (size_t j = 0; j < n; j++)
        curve->error[j] = larger(curve->error[j], smaller(1, fabs(gap[j]) + length * length) *
                                                      tracer_unit(tracer, j));
}

static hw_status accept_segment(struct tracer *tracer, double duration, bool last)
{
    struct curve *curve = &tracer->trace->curve;
    TRY(tracer_append(tracer, duration));
    hold_to_levels(tracer, tracer->trace->end);
    for (size_t j = 0; j < tracer->n; j++) {
        const double tail = series_tail(tracer->series, tracer->n, j, SERIES_DEGREE);
        const double least =
            TRAJECTORY_NOISE * tracer->ranges[j] + 4 * DBL_EPSILON * fabs(tracer->series[j]);
        /* A variable that has moved no more than the others' errors explain has not moved. */
        const double induced = stepper_induced_error(tracer->stepper, j, tracer->trace->elapsed);
        const double idle = tracer->ranges[j] <= induced ? tracer->ranges[j] : 0;
        curve->noise[j] = larger(larger(curve->noise[j], idle), larger(2 * tail, least));
    }
    if (tracer->request->estimate_error)
        compare_with_shadow(tracer, duration, last);
    TRY(check_endings(tracer));
    tracer->ended |= last;
    return HW_OK;
}

/* A long first step of the stiff method would damp an unstable mode that is still tiny. */
static double first_duration(const struct tracer *tracer)
{
    const double *start = tracer->request->start, *f = tracer->scratch;
    const double size = norm_max(start, tracer->n);
    const double crossing = (size > 0 ? size : 1) / norm_max(f, tracer->n) / SERIES_NODES;
    return smaller(smaller(crossing, 1 / stepper_prepare(tracer->stepper, start, 0)), DBL_MAX);
}

static hw_status follow(struct tracer *tracer)
{
    const struct trace_request *request = tracer->request;
    struct trace *trace = tracer->trace;
    const double bound =
        UNBOUNDED_GROWTH * smaller(1 + norm_max(request->start, tracer->n), UNBOUNDED_GROWTH);
    double duration = first_duration(tracer), longest = 0;
    for (int failures = 0, crawling = 0; !tracer->ended && !trace->failure;) {
        const double left = request->duration - trace->elapsed;
        const bool last = duration >= left;
        duration = last ? left : smaller(duration, left / 2);
        const bool stepped = step_through_nodes(tracer, duration);
        const double ratio = stepped ? judge_series(tracer, duration, SERIES_DEGREE) : INFINITY;
        const bool roomy = stepped && judge_series(tracer, duration, SERIES_DEGREE - 4) <= 1;
        failures = ratio <= 1 ? 0 : failures + 1;
        if (ratio <= 1) {
            TRY(accept_segment(tracer, duration, last));
            longest = larger(longest, duration);
            crawling = duration < CRAWL * longest ? crawling + 1 : 0;
        }
        const double factor = 0.85 * pow(ratio, -1.0 / SERIES_DEGREE);
        duration *= ratio <= 1 && roomy ? 2 : larger(0.25, smaller(1.5, factor));
        if (tracer->ended)
            break;
        if (norm_max(trace->end, tracer->n) > bound || !isfinite(trace->elapsed + duration))
            trace->failure = TRACE_UNBOUNDED;
        else if (failures > MOST_FAILURES || crawling > MOST_FAILURES)
            trace->failure =
                norm_max(trace->end, tracer->n) > bound / UNBOUNDED_GROWTH / DBL_EPSILON
                    ? TRACE_UNBOUNDED
                    : TRACE_SINGULAR;
        else if (trace->curve.segment_count >= request->most_segments)
            trace->failure = TRACE_TOO_LONG;
    }
    return HW_OK;
}

/* The start is a steady state when its field is round-off. Leaves the field in the scratch. */
static hw_status begin(struct tracer *tracer)
{
    const size_t n = tracer->n;
    const double *start = tracer->request->start;
    double *f = tracer->scratch, *round_off = tracer->scratch + n;
    copy_vector(tracer->trace->end, start, n);
    copy_vector(tracer->shadow, start, n);
    box_reset(&tracer->all, start, n);
    if (!field_at(&tracer->field, start, NULL, f)) {
        tracer->trace->failure = TRACE_SINGULAR;
        return HW_OK;
    }
    field_round_off(&tracer->field, round_off);
    bool rests = true;
    for (size_t j = 0; j < n; j++)
        rests &= fabs(f[j]) <= ROUND_OFF_SIGMAS * round_off[j];
    if (!rests && tracer->field.model->law_count < n) {
        TRY(stepper_create(&tracer->field, tracer->request->direction, tracer->ranges,
                           &tracer->stepper));
        return follow(tracer);
    }
    for (size_t i = 0; i < SERIES_NODES; i++)
        copy_vector(tracer->values + i * n, start, n);
    tracer->trace->ending = HW_ENDING_STEADY_STATE;
    return tracer_append(tracer, 0);
}

hw_status trace_run(const hw_model *model, const struct trace_request *request, struct trace *trace)
{
    const size_t n = model->n;
    struct arena arena = {0};
    struct tracer tracer = {.request = request, .trace = trace, .n = n};
    *trace = (struct trace){.ending = HW_ENDING_TIME};
    series_table_fill(&tracer.table);
    double **vectors[] = {&tracer.all.low,        &tracer.all.high,        &tracer.ranges,
                          &tracer.window.low,     &tracer.window.high,     &tracer.window_start,
                          &tracer.start.point,    &tracer.start.direction, &tracer.start.lap.low,
                          &tracer.start.lap.high, &tracer.anchor.point,    &tracer.anchor.direction,
                          &tracer.anchor.lap.low, &tracer.anchor.lap.high, &tracer.shadow};
    for (size_t i = 0; i < COUNT_OF(vectors); i++)
        ARENA_NEW(&arena, *vectors[i], n);
    ARENA_NEW(&arena, tracer.values, SERIES_NODES * n);
    ARENA_NEW(&arena, tracer.series, SERIES_NODES * n);
    ARENA_NEW(&arena, tracer.scratch, 6 * n);
    hw_status status = field_create(model, &arena, &tracer.field);
    if (status == HW_OK)
        status = curve_start(n, &trace->curve);
    if (status == HW_OK)
        status = ARENA_NEW(&trace->arena, trace->end, n) ? begin(&tracer) : HW_ERROR_MEMORY;
    stepper_free(tracer.stepper);
    arena_free(&arena);
    return status;
}

void trace_free(struct trace *trace)
{
    curve_free(&trace->curve);
    arena_free(&trace->arena);
}
