/* Following a vector field from one start until the motion ends. */
#ifndef TRAJECTORY_CURVE_TRACE_H
#define TRAJECTORY_CURVE_TRACE_H

#include "trajectory/curve/curve.h"
#include "trajectory/curve/stepper.h"

struct trace_request {
    const double *start;
    const double *levels; /* of the model's invariants, which the trajectory is held to; or NULL */
    double direction;     /* 1, or -1 to go back in time */
    double duration;      /* may be infinite */
    size_t most_segments;
    bool estimate_error;
};

/* Why a trace stopped short of an ending. */
enum trace_failure { TRACE_ENDED, TRACE_UNBOUNDED, TRACE_SINGULAR, TRACE_TOO_LONG };

struct trace {
    struct curve curve; /* segments without pieces; their times count up from 0 */
    enum trace_failure failure;
    hw_ending ending;
    double elapsed, period;
    /* The segment with which a limit cycle begins, and how many of those before it are off it. */
    size_t cycle_first, lead_in;
    double *end;
    struct arena arena;
};

/* Call trace_free() whether or not this succeeds. */
hw_status trace_run(const hw_model *model, const struct trace_request *request,
                    struct trace *trace);
void trace_free(struct trace *trace);

/* ---- What trace.c shares with endings.c ---- */

/* A box that grows round the points that it is shown. */
struct box {
    double *low, *high;
};

/* A plane through a point of the trajectory, across its direction there. */
struct section {
    double *point, *direction;
    struct box lap; /* of the motion since */
    size_t segment; /* that starts at the point */
};

struct tracer {
    const struct trace_request *request;
    struct trace *trace;
    size_t n;
    struct field field;
    struct stepper *stepper;
    struct series_table table;
    double *values, *series; /* of the segment at hand */
    struct box all;
    double *ranges; /* the sides of that box */
    struct section start, anchor;
    struct box window; /* of the motion since `window_time` */
    double window_time, window_speed, *window_start;
    unsigned still_windows;
    double top_speed;
    double *shadow;  /* the state of a second, looser run; NULL once that has failed */
    double *scratch; /* 6 n numbers */
    bool ended;
};

void box_reset(const struct box *box, const double *x, size_t n);
void box_include(const struct box *box, const double *points, size_t count, size_t n);

/* Looks at the newest segment, and may end the trace there. */
hw_status check_endings(struct tracer *tracer);

/* Seeks a singular point of the level curve just ahead of trace->end. In singular.c. */
hw_status check_singular_point(struct tracer *tracer);

/* The size of variable j for a metric: its range, or something harmless while that is zero. */
double tracer_unit(const struct tracer *tracer, size_t j);

/* Fits the values at hand, and appends them as a segment. */
hw_status tracer_append(struct tracer *tracer, double duration);

#endif
