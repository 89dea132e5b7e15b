#include "trajectory/curve/path.h"

#include "lib/base/dense.h"
#include "trajectory/curve/trace.h"

enum { USUAL_POINTS = 1500, LEAST_PARTS = 12, MOST_SEGMENTS = 400 };

hw_status path_of_piece(const hw_model *model, const struct curve *curve, const struct piece *piece,
                        struct arena *arena, hw_path *path)
{
    const size_t segments = piece->end - piece->first, m = model->kept_count;
    *path = (hw_path){0};
    if (segments == 0)
        return HW_OK;
    const size_t parts = LEAST_PARTS + USUAL_POINTS / segments, count = segments * parts + 1;
    double *points = arena_allocate(arena, count * m + model->n, sizeof *points);
    if (!points)
        return HW_ERROR_MEMORY;
    double *state = points + count * m;
    for (size_t i = 0; i < count; i++) {
        curve_at(curve, piece, (double)piece->first + (double)i / (double)parts, 0, state);
        model_project(model, state, points + i * m);
    }
    *path = (hw_path){count, points};
    return HW_OK;
}

hw_status path_of_table(const hw_model *model, struct arena *arena, hw_path *path)
{
    const size_t rows = model_point_count(model), count = rows + model->closed, n = model->n;
    double *points = arena_allocate(arena, count * n, sizeof *points);
    for (size_t i = 0; points && i < count; i++)
        copy_vector(points + i * n, model->points.at + i % rows * n, n);
    *path = (hw_path){count, points};
    return points ? HW_OK : HW_ERROR_MEMORY;
}

hw_status path_from_state(const hw_model *model, const double *state, double time,
                          struct arena *arena, hw_path *path)
{
    const struct trace_request request = {
        .start = state, .direction = 1, .duration = time, .most_segments = MOST_SEGMENTS};
    struct trace trace;
    hw_status status = trace_run(model, &request, &trace);
    if (status == HW_OK)
        status = path_of_piece(model, &trace.curve,
                               &(struct piece){.end = trace.curve.segment_count}, arena, path);
    trace_free(&trace);
    return status;
}
