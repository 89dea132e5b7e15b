/* Telling when a trajectory has come to rest, or has closed. */
#include "trajectory/curve/trace.h"

#include "lib/base/dense.h"
#include "lib/base/tolerance.h"

enum { ROOT_HALVINGS = 60, FIRST_ANCHOR = 8, WINDOW_GROWTH = 4, MOST_STILL_WINDOWS = 24 };

/* ---- Steady states ---- */

/* A variable that keeps doubling is on its way up, however small it still is. */
static bool window_is_still(const struct tracer *tracer)
{
    for (size_t j = 0; j < tracer->n; j++) {
        const double unit = tracer_unit(tracer, j), size = fabs(tracer->trace->end[j]);
        const double noise = tracer->trace->curve.noise[j];
        if (tracer->window.high[j] - tracer->window.low[j] >
                RESTING_MOTION * tracer->ranges[j] + 16 * noise ||
            (size > 2 * fabs(tracer->window_start[j]) && size > SMALLEST_POPULATION * unit &&
             size > stepper_induced_error(tracer->stepper, j, tracer->trace->elapsed)))
            return false;
    }
    return true;
}

static bool segment_is_at_end(const struct tracer *tracer, size_t segment)
{
    const struct curve *curve = &tracer->trace->curve;
    const double *series = curve_series(curve, segment);
    for (size_t j = 0; j < tracer->n; j++) {
        double reach = fabs(series[j] - tracer->trace->end[j]);
        for (size_t k = 1; k < SERIES_NODES; k++)
            reach += fabs(series[k * tracer->n + j]);
        if (reach > curve->noise[j])
            return false;
    }
    return true;
}

/* Drops the segments that add nothing. What is left of the motion is below the window's. */
static void come_to_rest(struct tracer *tracer)
{
    struct trace *trace = tracer->trace;
    struct curve *curve = &trace->curve;
    while (curve->segment_count > 1 && segment_is_at_end(tracer, curve->segment_count - 1))
        curve_truncate(curve, curve->segment_count - 1);
    for (size_t j = 0; j < tracer->n; j++) {
        const double left = 2 * (tracer->window.high[j] - tracer->window.low[j]);
        curve->error[j] = larger(curve->error[j], left);
        if (fabs(trace->end[j]) <= larger(left, TRAJECTORY_NOISE * tracer->ranges[j]))
            trace->end[j] = 0;
    }
    trace->ending = HW_ENDING_STEADY_STATE;
    tracer->ended = true;
}

/* The fastest rate of change that is no round-off, as a share of the variable's unit. */
static double true_speed(const struct tracer *tracer)
{
    double *f = tracer->scratch, *round_off = tracer->scratch + tracer->n, speed = 0;
    field_at(&tracer->field, tracer->trace->end, NULL, f);
    field_round_off(&tracer->field, round_off);
    for (size_t j = 0; j < tracer->n; j++)
        if (fabs(f[j]) > SLOPE_NOISE * ROUND_OFF_SIGMAS * round_off[j])
            speed = larger(speed, fabs(f[j]) / tracer_unit(tracer, j));
    return speed;
}

/* A drift may be too slow to show yet. Unlike a motion that dies out, it keeps its speed. */
static void check_rest(struct tracer *tracer)
{
    const struct trace *trace = tracer->trace;
    box_include(&tracer->window, tracer->values, SERIES_NODES, tracer->n);
    if (trace->elapsed < WINDOW_GROWTH * tracer->window_time)
        return;
    const double speed = true_speed(tracer);
    const bool still = tracer->window_time > 0 && window_is_still(tracer);
    tracer->still_windows = still ? tracer->still_windows + 1 : 0;
    if (still &&
        (speed <= tracer->window_speed / 2 || tracer->still_windows > MOST_STILL_WINDOWS)) {
        come_to_rest(tracer);
        return;
    }
    tracer->window_speed = speed;
    tracer->window_time = trace->elapsed;
    box_reset(&tracer->window, trace->end, tracer->n);
    copy_vector(tracer->window_start, trace->end, tracer->n);
}

/* ---- Periods ---- */

static void place_section(const struct tracer *tracer, struct section *section)
{
    series_at(tracer->series, tracer->n, 0, 1, tracer->scratch);
    copy_vector(section->point, tracer->values, tracer->n);
    copy_vector(section->direction, tracer->scratch + tracer->n, tracer->n);
    box_reset(&section->lap, section->point, tracer->n);
    section->segment = tracer->trace->curve.segment_count - 1;
}

static double side_of(const struct tracer *tracer, const struct section *section, const double *x)
{
    double side = 0;
    for (size_t j = 0; j < tracer->n; j++) {
        const double unit = tracer_unit(tracer, j);
        side += (x[j] - section->point[j]) / unit * (section->direction[j] / unit);
    }
    return side;
}

static bool is_back(const struct tracer *tracer, const struct section *section, const double *x)
{
    double lap = 0, gap = 0;
    for (size_t j = 0; j < tracer->n; j++) {
        const double unit = tracer_unit(tracer, j);
        lap = larger(lap, (section->lap.high[j] - section->lap.low[j]) / unit);
        gap = larger(gap,
                     (fabs(x[j] - section->point[j]) - 4 * tracer->trace->curve.noise[j]) / unit);
    }
    return lap > SMALLEST_LAP && gap <= RETURN_DISTANCE * lap;
}

/* Where in the newest segment the trajectory comes back to the section's point, or 0. */
static double find_return(const struct tracer *tracer, const struct section *section)
{
    const size_t n = tracer->n;
    box_include(&section->lap, tracer->values, SERIES_NODES, n);
    for (size_t i = 1; i < SERIES_NODES; i++) {
        if (side_of(tracer, section, tracer->values + (i - 1) * n) >= 0 ||
            side_of(tracer, section, tracer->values + i * n) < 0)
            continue;
        double low = tracer->table.nodes[i - 1], high = tracer->table.nodes[i];
        for (int halving = 0; halving < ROOT_HALVINGS; halving++) {
            series_at(tracer->series, n, (low + high) / 2, 0, tracer->scratch);
            *(side_of(tracer, section, tracer->scratch) < 0 ? &low : &high) = (low + high) / 2;
        }
        if (is_back(tracer, section, tracer->scratch))
            return high;
    }
    return 0;
}

/* Whether a segment before the cycle keeps to it, a whole number of periods later. */
static bool keeps_to_cycle(const struct tracer *tracer, size_t segment)
{
    const struct trace *trace = tracer->trace;
    const struct curve *curve = &trace->curve;
    const size_t n = tracer->n;
    const struct segment *segments = curve->segments;
    const double begin = segments[trace->cycle_first].time;
    double *x = tracer->scratch, *y = tracer->scratch + n, *direction = tracer->scratch + 2 * n;
    for (size_t i = 0; i < SERIES_NODES; i += 2) {
        const double early =
            segments[segment].time + tracer->table.nodes[i] * segments[segment].duration;
        const double time = early + trace->period * ceil((begin - early) / trace->period);
        size_t later = trace->cycle_first;
        while (later + 1 < curve->segment_count && segments[later + 1].time <= time)
            later++;
        series_at(curve_series(curve, segment), n, tracer->table.nodes[i], 0, x);
        series_at(curve_series(curve, later), n,
                  (time - segments[later].time) / segments[later].duration, 1, y);
        for (size_t j = 0; j < n; j++) {
            x[j] = (x[j] - y[j]) / tracer_unit(tracer, j);
            direction[j] /= tracer_unit(tracer, j);
        }
        const double lag = norm_two(x, n);
        reject(x, direction, normalize(direction, n) > 0, n);
        if (!(norm_max(x, n) + lag * lag <= ON_CYCLE))
            return false;
    }
    return true;
}

/* The laps that add nothing to the cycle are left out. */
static void drop_settled_laps(const struct tracer *tracer)
{
    struct trace *trace = tracer->trace;
    for (trace->lead_in = trace->cycle_first;
         trace->lead_in > 0 && keeps_to_cycle(tracer, trace->lead_in - 1);)
        trace->lead_in--;
    for (size_t j = 0; trace->lead_in < trace->cycle_first && j < tracer->n; j++)
        trace->curve.error[j] += ON_CYCLE * tracer->ranges[j];
}

static hw_status close_lap(struct tracer *tracer, const struct section *section, double share)
{
    struct trace *trace = tracer->trace;
    const struct segment last = trace->curve.segments[trace->curve.segment_count - 1];
    for (size_t i = 0; i < SERIES_NODES; i++)
        series_at(tracer->series, tracer->n, share * tracer->table.nodes[i], 0,
                  tracer->values + i * tracer->n);
    curve_truncate(&trace->curve, trace->curve.segment_count - 1);
    trace->elapsed = last.time;
    TRY(tracer_append(tracer, share * last.duration));
    copy_vector(trace->end, section->point, tracer->n);
    trace->cycle_first = section->segment;
    trace->period = trace->elapsed - trace->curve.segments[section->segment].time;
    trace->ending = section->segment ? HW_ENDING_LIMIT_CYCLE : HW_ENDING_PERIODIC;
    drop_settled_laps(tracer);
    tracer->ended = true;
    return HW_OK;
}

/* The anchor moves on whenever the trajectory has doubled in length, as in Brent's cycle finder. */
hw_status check_endings(struct tracer *tracer)
{
    const size_t segment = tracer->trace->curve.segment_count - 1;
    if (segment == 0)
        place_section(tracer, &tracer->start);
    const struct section *sections[] = {&tracer->start, &tracer->anchor};
    for (size_t i = 0; i < 1 + (size_t)(segment > FIRST_ANCHOR); i++) {
        const double share = find_return(tracer, sections[i]);
        if (share > 0)
            return close_lap(tracer, sections[i], share);
    }
    if (segment >= FIRST_ANCHOR && (segment & (segment - 1)) == 0)
        place_section(tracer, &tracer->anchor);
    check_rest(tracer);
    return tracer->request->levels && !tracer->ended ? check_singular_point(tracer) : HW_OK;
}
