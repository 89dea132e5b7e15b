/* The matrix of isometric coordinates is the factor R of the QR decomposition of a frame's
 * embedding. */
#include "lib/geometry/metric.h"

#include "lib/base/tolerance.h"

hw_status metric_create(const struct frame *frame, struct arena *arena, struct metric *metric)
{
    const size_t n = frame->ambient, d = frame->dimension;
    double *tangent;
    int exponent;
    frexp(norm_max(frame->embed, n * d), &exponent);
    *metric = (struct metric){.d = d, .unit = ldexp(0.5, exponent)};
    ARENA_NEW(arena, metric->matrix, d * d);
    ARENA_NEW(arena, metric->inverse, d);
    ARENA_NEW(arena, tangent, d * n);
    if (arena->failed)
        return HW_ERROR_MEMORY;
    frame_tangent_space(frame, tangent);
    for (size_t i = 0; i < d; i++) {
        double *row = metric->matrix + i * d;
        for (size_t k = i; k < d; k++)
            for (size_t j = 0; j < n; j++)
                row[k] += tangent[i * n + j] * (frame->embed[j * d + k] / metric->unit);
        row[i] = larger(row[i], THINNEST_METRIC_AXIS);
        metric->inverse[i] = 1 / row[i];
    }
    return HW_OK;
}

void metric_form_to_work(const struct metric *metric, const double *a, double *w)
{
    zero_vector(w, metric->d);
    for (size_t i = 0; i < metric->d; i++)
        add_multiple(w, a[i], metric->matrix + i * metric->d, metric->d);
}
