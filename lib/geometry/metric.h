/* Isometric coordinates x = M z for the working coordinates z of a frame. Lengths in them are the
 * user's Euclidean lengths, as multiples of `unit`. */
#ifndef LIB_GEOMETRY_METRIC_H
#define LIB_GEOMETRY_METRIC_H

#include "lib/base/dense.h"
#include "lib/geometry/frame.h"

struct metric {
    size_t d;
    double unit;     /* a power of two, about the half width of the widest axis */
    double *matrix;  /* M, which is upper triangular */
    double *inverse; /* of its diagonal */
};

hw_status metric_create(const struct frame *frame, struct arena *arena, struct metric *metric);

/* x may be z. */
static inline void metric_vector(const struct metric *metric, const double *z, double *x)
{
    const size_t d = metric->d;
    for (size_t i = 0; i < d; i++)
        x[i] = dot(metric->matrix + i * d + i, z + i, d - i);
}

/* The form a with a.x = w.z. Returns its length. */
static inline double metric_form(const struct metric *metric, const double *w, double *a)
{
    const size_t d = metric->d;
    for (size_t k = 0; k < d; k++) {
        double rest = w[k];
        for (size_t i = 0; i < k; i++)
            rest -= metric->matrix[i * d + k] * a[i];
        a[k] = rest * metric->inverse[k];
    }
    return norm_two(a, d);
}

/* The reverse. */
void metric_form_to_work(const struct metric *metric, const double *a, double *w);

#endif
